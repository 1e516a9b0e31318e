package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * Discounts marks that a passing burst caused. A step threshold marks whatever waits behind someone's video frame, a
 * slow link's Classic packet or a radio's pause, however slowly this flow sends; answering those marks starves it.
 *
 * <p>Real congestion marks every kind of packet alike, be it a standing queue or the coupling from a Classic one. So
 * packets are sorted by whether their round trip was quick, middling or slow. If one sort is clearly marked less than
 * the others, the queue keeps draining, and only that sort's share of marks counts.
 */
final class BurstFilter {
    /** Below this virtual flight, in coarse packets, prompt ACKs are too few for flows to filter alike. */
    static final long MIN_PACKETS = 3L << Carry.COARSE_BITS;

    private static final int QUICK = 0;
    private static final int MIDDLING = 1;
    private static final int SLOW = 2;
    private static final int NONE = -1;

    /** A path whose round trips vary less than this has no bursts that could reach a threshold. */
    private static final long MIN_SPREAD_NANOS = 800_000;

    /** Scalable flows swing a queue by up to this much themselves. Their marks come in long runs, and count. */
    private static final long OWN_SPREAD_NANOS = 2_500_000;

    private static final int LONG_RUN_PACKETS = 4;
    private static final double OWN_LONG_RUN_SHARE = 0.1;

    /** The sorts are defined anew after a round, but not from fewer samples than this. */
    private static final int EPOCH_SAMPLES = 16;

    private static final double KEPT_PER_EPOCH = 7 / 8.0;

    /** How many standard deviations below chance a sort's marks must be. */
    private static final double SIGNIFICANCE = 2;

    private final double[] packets = new double[3];
    private final double[] marks = new double[3];
    private double longRunMarks;

    private long spreadNanos;
    private long quickNanos;
    private long slowNanos = Long.MAX_VALUE;

    private long epochStartNanos;
    private long minNanos = Long.MAX_VALUE;
    private long maxNanos;
    private long sumNanos;
    private int samples;

    private long unmarkedNanos;
    private long runPackets;
    private int runSort = NONE;
    private double credit;

    /** Returns how many of an ACK's marked packets to answer. */
    int counted(AckSample ack, PathDelay path) {
        int sort = sortOf(ack);
        int unmarked = Math.max(0, ack.deliveredPackets - ack.markedPackets);
        // An ACK's round trip is its last packet's. A run of marks that ends in this ACK belongs to the one before.
        boolean runEnds = runSort != NONE && unmarked > 0;
        int markedSort = runEnds ? runSort : sort;
        runSort = ack.markedPackets > 0 && !runEnds ? sort : NONE;
        runPackets = ack.markedPackets + (unmarked > 0 ? 0 : runPackets);
        unmarkedNanos = unmarked > 0 ? ack.nowNanos : unmarkedNanos;
        packets[sort] += unmarked;
        if (ack.markedPackets == 0) {
            return 0;
        }
        packets[markedSort] += ack.markedPackets;
        marks[markedSort] += ack.markedPackets;
        longRunMarks += runPackets > LONG_RUN_PACKETS ? ack.markedPackets : 0;
        // A queue that outlasts a round trip is no passing burst.
        credit += ack.markedPackets * (ack.nowNanos - unmarkedNanos > path.smoothedNanos() ? 1 : weight(markedSort));
        int counted = (int) credit;
        credit -= counted;
        return counted;
    }

    void endRound(long nowNanos) {
        if (samples < EPOCH_SAMPLES) {
            return;
        }
        long meanNanos = sumNanos / samples;
        spreadNanos += (maxNanos - minNanos - spreadNanos) / 4;
        quickNanos = (minNanos + meanNanos) / 2;
        slowNanos = (meanNanos + maxNanos) / 2;
        // A whole epoch of marks is a standing queue, whatever came before.
        double kept = unmarkedNanos > epochStartNanos ? KEPT_PER_EPOCH : 0;
        for (int sort = QUICK; sort <= SLOW; sort++) {
            packets[sort] *= kept;
            marks[sort] *= kept;
        }
        longRunMarks *= kept;
        epochStartNanos = nowNanos;
        minNanos = Long.MAX_VALUE;
        maxNanos = 0;
        sumNanos = 0;
        samples = 0;
    }

    private int sortOf(AckSample ack) {
        if (ack.rttNanos == 0 || ack.maybeDelayed) {
            return MIDDLING;
        }
        minNanos = Math.min(minNanos, ack.rttNanos);
        maxNanos = Math.max(maxNanos, ack.rttNanos);
        sumNanos += ack.rttNanos;
        samples++;
        return ack.rttNanos < quickNanos ? QUICK : ack.rttNanos > slowNanos ? SLOW : MIDDLING;
    }

    private double weight(int sort) {
        double allMarks = marks[QUICK] + marks[MIDDLING] + marks[SLOW];
        if (spreadNanos < (longRunMarks > OWN_LONG_RUN_SHARE * allMarks ? OWN_SPREAD_NANOS : MIN_SPREAD_NANOS)) {
            return 1;
        }
        double overall = allMarks / (packets[QUICK] + packets[MIDDLING] + packets[SLOW]);
        double least = Math.min(shareIfSpared(QUICK, overall), shareIfSpared(SLOW, overall));
        return Math.min(1, least * packets[sort] / marks[sort]);
    }

    /** A sort's share of marks if that is too low to be chance, and otherwise 1. */
    private double shareIfSpared(int sort, double overall) {
        double expected = packets[sort] * overall;
        return marks[sort] < expected - SIGNIFICANCE * Math.sqrt(expected * (1 - overall))
                ? marks[sort] / packets[sort]
                : 1;
    }
}
