package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * Tells a Classic ECN bottleneck from an L4S one (RFC 9331 §4.3 item 3). An L4S queue marks every packet once it
 * stands at about a millisecond, and marks sparsely only while it is nearly empty. So sparse marks on top of a queue
 * that stood for a whole round can only be Classic. Neither the depth nor the spacing would show that alone.
 */
final class ClassicEcnDetector {
    /** The top of RFC 9332's ramp. */
    private static final long L4S_QUEUE_NANOS = 1_200_000;

    private static final long EMPTY_QUEUE_NANOS = 500_000;

    /** Classic AQMs mark far less than this share, except when many flows leave each a tiny window. */
    private static final int SPARSE_ONE_IN = 5;

    private static final int DENSE_MIN_MARKS = 4;

    /** The score at which the fall-back begins and is complete. The room above makes it stick. */
    private static final int ONSET = 4;

    private static final int COMPLETE = 8;
    private static final int MAX_SCORE = 24;

    private int score;
    private long delivered;
    private long marked;
    private long markedQueueNanos;

    void add(AckSample ack, PathDelay path) {
        delivered += ack.deliveredPackets;
        if (ack.markedPackets > 0) {
            marked += ack.markedPackets;
            markedQueueNanos = Math.max(markedQueueNanos, path.latestQueueNanos());
        }
    }

    /** Rounds without marks say nothing. */
    void endRound(PathDelay path) {
        if (marked >= DENSE_MIN_MARKS && 2 * marked >= delivered) {
            score -= 4;
        } else if (marked > 0 && path.standingQueueNanos() > L4S_QUEUE_NANOS && marked * SPARSE_ONE_IN <= delivered) {
            score++;
        } else if (marked > 0 && path.standingQueueNanos() < EMPTY_QUEUE_NANOS && markedQueueNanos < L4S_QUEUE_NANOS) {
            score--;
        }
        score = Math.max(0, Math.min(score, MAX_SCORE));
        delivered = 0;
        marked = 0;
        markedQueueNanos = 0;
    }

    /** How Classic to be, in fine units from 0 to one. */
    long classicShare() {
        return Math.max(0, Math.min(score, COMPLETE) - ONSET) * Carry.ONE / (COMPLETE - ONSET);
    }

    /** Whether the evidence has begun to point to a Classic bottleneck. */
    boolean isSuspicious() {
        return score >= ONSET / 2;
    }
}
