package dev.lowtide.metrics;

import dev.lowtide.result.MessageResult;

/** How long a flow's web transfers or video frames take. Only those that begin after the warm-up count. */
public final class MessageMeter {
    private final DelayMeter delay;
    private final Counter started = new Counter();
    private long fromNanos;

    MessageMeter(int digits) {
        delay = new DelayMeter(digits);
    }

    public void onStart() {
        started.add(1);
    }

    public void onComplete(long startNanos, long nowNanos) {
        if (startNanos >= fromNanos) {
            delay.add(nowNanos - startNanos);
        }
    }

    void endWarmup(long nowNanos) {
        fromNanos = nowNanos;
        started.endWarmup();
        delay.endWarmup();
    }

    MessageResult result() {
        return new MessageResult(started.measured(), delay.measuredCount(), delay.result());
    }
}
