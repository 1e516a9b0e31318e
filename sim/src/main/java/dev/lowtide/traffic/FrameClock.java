package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.metrics.MessageMeter;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.scenario.FlowSpec;

/** A camera and its encoder: ticks once per frame, and says how large a frame at a given rate comes out. */
abstract class FrameClock extends Event {
    final FlowContext context;
    final MessageMeter frames;
    final double intervalNanos;

    private final long startNanos;
    private final double variation;
    private final SeededRandom random;
    private long ticks;

    FrameClock(FlowContext context) {
        this.context = context;
        frames = context.meter().messages();
        intervalNanos = 1e9 / context.spec().get(FlowSpec.FPS);
        startNanos = context.spec().get(FlowSpec.START);
        variation = context.spec().get(FlowSpec.VARIATION);
        random = context.random().derive("frames", 0);
        context.events().schedule(this, startNanos);
    }

    abstract void onFrame(long nowNanos);

    final long frameBytes(double bitsPerSecond) {
        return Math.max(
                1, Math.round(bitsPerSecond * intervalNanos / 8e9 * (1 + variation * (2 * random.nextDouble() - 1))));
    }

    @Override
    protected final void fire(long nowNanos) {
        onFrame(nowNanos);
        long nextNanos = startNanos + (long) ((double) ++ticks * intervalNanos);
        if (nextNanos < context.stopNanos()) {
            context.events().schedule(this, nextNanos);
        }
    }
}
