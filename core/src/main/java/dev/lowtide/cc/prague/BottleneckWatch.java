package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/** Prague's test for a Classic ECN bottleneck, for someone who only watches a flow's feedback. */
public final class BottleneckWatch {
    private final PathDelay path = new PathDelay();
    private final ClassicEcnDetector detector = new ClassicEcnDetector();

    public BottleneckWatch(long nowNanos) {
        path.start(nowNanos, 0);
    }

    public void onAck(AckSample ack) {
        path.add(ack);
        detector.add(ack, path);
    }

    /** Ends a round trip, and says whether Prague would by now have fallen back in full. */
    public boolean endRound(long nowNanos) {
        path.endRound(nowNanos);
        detector.endRound(path);
        return detector.classicShare() == Carry.ONE;
    }
}
