package dev.lowtide.cc.classic;

import dev.lowtide.cc.AckSample;

/** Hybrid slow start (Ha and Rhee, 2011), with Linux's constants: ends slow start on a long ACK train or a rising delay. */
final class HyStart {
    private static final double MIN_WINDOW = 16;
    private static final int DELAY_SAMPLES = 8;
    private static final long TRAIN_GAP_NANOS = 2_000_000;
    private static final long MIN_RISE_NANOS = 4_000_000;
    private static final long MAX_RISE_NANOS = 16_000_000;

    /** Allows for ACKs that offloads hold back. */
    private static final long ACK_SLACK_NANOS = 1_000_000;

    private final boolean paced;
    private long roundStartNanos = Long.MIN_VALUE;
    private long trainEndNanos;
    private long roundMinRttNanos;
    private int samples;

    HyStart(boolean paced) {
        this.paced = paced;
    }

    boolean findsPathFull(AckSample ack, double window, long minRttNanos) {
        if (ack.sentNanos >= roundStartNanos) {
            roundStartNanos = ack.nowNanos;
            trainEndNanos = ack.nowNanos;
            roundMinRttNanos = Long.MAX_VALUE;
            samples = 0;
        }
        if (window < MIN_WINDOW || ack.rttNanos == 0) {
            return false;
        }
        if (ack.nowNanos - trainEndNanos <= TRAIN_GAP_NANOS) {
            trainEndNanos = ack.nowNanos;
            // Without pacing the window doubles next round, so a train of half a round trip already fills the path.
            if (trainEndNanos - roundStartNanos > (minRttNanos + ACK_SLACK_NANOS) / (paced ? 1 : 2)) {
                return true;
            }
        }
        roundMinRttNanos = Math.min(roundMinRttNanos, ack.rttNanos);
        long riseNanos = Math.max(MIN_RISE_NANOS, Math.min(minRttNanos / 8, MAX_RISE_NANOS));
        return ++samples > DELAY_SAMPLES && roundMinRttNanos > minRttNanos + riseNanos;
    }
}
