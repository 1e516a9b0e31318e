package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * The proportional element that the per-ACK paper proposes (§6). While every packet comes back marked, the average
 * climbs as fast as it can, and each such mark takes one packet off the window at once. A run of marks also means that
 * the bottleneck is busy, so the ACKs show the flow's share of it; the term stops at the window that fills that share.
 */
final class ProportionalTerm {
    /** The queue to leave standing, which is where an L4S AQM starts to mark. */
    private static final long KEPT_QUEUE_NANOS = 1_000_000;

    /** The moving average handles a queue below this without help. */
    private static final long MIN_QUEUE_NANOS = 2_000_000;

    private static final int MIN_RUN_PACKETS = 4;

    /** On a slow link a few packets are milliseconds. They are left to the average too, unless the queue is long. */
    private static final long MIN_EXCESS = 4 * Carry.ONE;

    private static final long LONG_QUEUE_NANOS = 20_000_000;

    private boolean running;
    private boolean shedding;
    private long runStartNanos;
    private long runPackets;

    /** Returns how much to take off the window for this ACK, in fine packets. */
    long decrease(AckSample ack, long window, PathDelay path) {
        if (ack.markedPackets < ack.deliveredPackets || path.latestQueueNanos() < MIN_QUEUE_NANOS) {
            running = false;
            return 0;
        }
        if (!running) {
            running = true;
            shedding = false;
            runStartNanos = ack.nowNanos;
            runPackets = 0;
            return 0;
        }
        runPackets += ack.deliveredPackets;
        long elapsedNanos = ack.nowNanos - runStartNanos;
        if (runPackets < MIN_RUN_PACKETS || elapsedNanos <= path.baseNanos() / 4) {
            return 0;
        }
        long filling = (long) ((double) runPackets * Carry.ONE * (path.baseNanos() + KEPT_QUEUE_NANOS) / elapsedNanos);
        if (elapsedNanos > 2 * path.smoothedNanos() && runPackets >= 2 * MIN_RUN_PACKETS) {
            // Forget the older half of a long run, so that the share stays current.
            runStartNanos += elapsedNanos / 2;
            runPackets /= 2;
        }
        shedding |= window - filling > MIN_EXCESS || path.latestQueueNanos() > LONG_QUEUE_NANOS;
        return shedding ? Math.max(0, Math.min(window - filling, ack.markedPackets * Carry.ONE)) : 0;
    }
}
