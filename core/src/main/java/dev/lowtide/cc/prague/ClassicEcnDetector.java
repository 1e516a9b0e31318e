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

    /** A full packet at 4 Mbit/s. Allowing for more would hide CoDel's 5 ms. */
    private static final long SLOW_PACKET_NANOS = 3_000_000;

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
        } else if (marked > 0 && marked * SPARSE_ONE_IN <= delivered && stoodLong(path)) {
            score++;
        } else if (marked > 0 && path.standingQueueNanos() < EMPTY_QUEUE_NANOS && markedQueueNanos < L4S_QUEUE_NANOS) {
            score--;
        }
        score = Math.max(0, Math.min(score, MAX_SCORE));
        delivered = 0;
        marked = 0;
        markedQueueNanos = 0;
    }

    /** In a DualQ a packet also waits for the one being sent, which takes no longer than this flow's own spacing. */
    private boolean stoodLong(PathDelay path) {
        long onePacketNanos = Math.min(path.smoothedNanos() / delivered, SLOW_PACKET_NANOS);
        return path.standingQueueNanos() > Math.max(L4S_QUEUE_NANOS, onePacketNanos * 3 / 2);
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
