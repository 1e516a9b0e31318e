package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/** What the round trips say about the path: its length, and the queue that stood throughout the last round. */
final class PathDelay {
    /** The base round trip is the least of this period and the one before, so a longer route is learnt in time. */
    private static final long BASE_PERIOD_NANOS = 60_000_000_000L;

    private static final long UNKNOWN = Long.MAX_VALUE;

    private long smoothedNanos;
    private long latestNanos;
    private long baseNanos = UNKNOWN;
    private long periodMinNanos = UNKNOWN;
    private long periodStartNanos;
    private long roundMinNanos = UNKNOWN;
    private long standingNanos;
    private boolean measured;

    void start(long nowNanos, long handshakeRttNanos) {
        periodStartNanos = nowNanos;
        smoothedNanos = handshakeRttNanos;
    }

    /** An ACK that may have been held back counts only where it shows that the path is shorter than was thought. */
    void add(AckSample ack) {
        long rttNanos = ack.rttNanos;
        if (rttNanos == 0 || (ack.maybeDelayed && measured && rttNanos > smoothedNanos)) {
            return;
        }
        // The handshake went through the Classic queue with small packets, so the first data replaces it.
        smoothedNanos = measured ? smoothedNanos + ((rttNanos - smoothedNanos) >> 3) : rttNanos;
        measured = true;
        latestNanos = rttNanos;
        baseNanos = Math.min(baseNanos, rttNanos);
        roundMinNanos = Math.min(roundMinNanos, rttNanos);
    }

    void endRound(long nowNanos) {
        if (roundMinNanos == UNKNOWN) {
            return;
        }
        standingNanos = roundMinNanos - baseNanos;
        periodMinNanos = Math.min(periodMinNanos, roundMinNanos);
        roundMinNanos = UNKNOWN;
        if (nowNanos - periodStartNanos > BASE_PERIOD_NANOS) {
            baseNanos = periodMinNanos;
            periodMinNanos = UNKNOWN;
            periodStartNanos = nowNanos;
        }
    }

    /** 0 until anything is known. */
    long smoothedNanos() {
        return smoothedNanos;
    }

    long baseNanos() {
        return measured ? baseNanos : smoothedNanos;
    }

    /** The queue that the latest packet met. */
    long latestQueueNanos() {
        return measured ? Math.max(0, latestNanos - baseNanos) : 0;
    }

    /** The least queue that any packet of the last round met. */
    long standingQueueNanos() {
        return standingNanos;
    }
}
