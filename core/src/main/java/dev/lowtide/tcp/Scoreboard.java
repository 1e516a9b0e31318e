package dev.lowtide.tcp;

import java.util.Arrays;

/**
 * The segments that are sent and not yet cumulatively acknowledged, numbered in order, in a ring. Each is visited a
 * bounded number of times, so work per ACK does not grow with the window.
 */
final class Scoreboard {
    /** The number of no segment. */
    static final long NONE = -1;

    private static final int SACKED = 1;
    private static final int LOST = 2;
    private static final int RETRANSMITTED = 4;
    private static final int STATE_BITS = 3;
    private static final int STATE = SACKED | LOST | RETRANSMITTED;

    private static final int FIRST_CAPACITY = 8;
    private static final long[] NO_RING = {0, 0};
    private static final int[] NO_RUNS = {};

    /** Two words for each segment: its end above its state, and when it was last sent. */
    private long[] ring = NO_RING;

    /** For a SACKed segment, how many segments from it on are known to be SACKed. Made for the first SACK. */
    private int[] sackedRun = NO_RUNS;

    private int capacity;
    private long first;
    private long limit;
    private long acknowledged;
    private long sent;
    private long sackedBytes;
    private long lostBytes;
    private int sackedSegments;

    /** No segment below this waits for retransmission, unless it is in {@link #lostAgain}. */
    private long lostCursor;

    private final LongQueue lostAgain = new LongQueue();

    /** SND.UNA, as an offset. */
    long acknowledged() {
        return acknowledged;
    }

    /** SND.NXT, as an offset. */
    long sent() {
        return sent;
    }

    /** The number of the oldest segment. */
    long first() {
        return first;
    }

    /** The number that the next new segment will have. */
    long limit() {
        return limit;
    }

    boolean isEmpty() {
        return first == limit;
    }

    /** What is believed to be in the network: "pipe" in RFC 6675. */
    long flightBytes() {
        return sent - acknowledged - sackedBytes - lostBytes;
    }

    int sackedSegments() {
        return sackedSegments;
    }

    boolean hasLost() {
        return lostBytes > 0;
    }

    long start(long segment) {
        return segment == first ? acknowledged : end(segment - 1);
    }

    long end(long segment) {
        return ring[slot(segment)] >>> STATE_BITS;
    }

    long sentNanos(long segment) {
        return ring[slot(segment) + 1];
    }

    boolean isSacked(long segment) {
        return (ring[slot(segment)] & SACKED) != 0;
    }

    boolean wasRetransmitted(long segment) {
        return (ring[slot(segment)] & RETRANSMITTED) != 0;
    }

    /** Whether the segment is unacknowledged and not thought lost. */
    boolean isInFlight(long segment) {
        return segment >= first && (ring[slot(segment)] & (SACKED | LOST)) == 0;
    }

    void add(int length, long nowNanos) {
        if (limit - first == capacity) {
            grow();
        }
        int slot = slot(limit++);
        sent += length;
        ring[slot] = sent << STATE_BITS;
        ring[slot + 1] = nowNanos;
    }

    /**
     * How many segments a cumulative ACK covers, if it ends with the last and all went once and are in flight; else 0.
     * It lies above {@link #acknowledged} and not above {@link #sent}.
     */
    int plainSegmentsUpTo(long offset) {
        long last = offset << STATE_BITS;
        long segment = first;
        long word;
        do {
            word = ring[slot(segment++)];
        } while (word < last && (word & STATE) == 0);
        return word == last ? (int) (segment - first) : 0;
    }

    /** Takes an ACK for which {@link #plainSegmentsUpTo} gave a count, and returns when the last of them was sent. */
    long acknowledgePlain(long offset, int segments) {
        acknowledged = offset;
        first += segments;
        return sentNanos(first - 1);
    }

    /** Takes a cumulative ACK that lies above {@link #acknowledged} and not above {@link #sent}. */
    void acknowledge(long offset, Delivery delivery) {
        while (acknowledged < offset) {
            int slot = slot(first);
            long end = ring[slot] >>> STATE_BITS;
            long length = Math.min(end, offset) - acknowledged;
            long state = ring[slot];
            acknowledged += length;
            if ((state & LOST) != 0) {
                lostBytes -= length;
            }
            if ((state & SACKED) != 0) {
                sackedBytes -= length;
                sackedSegments -= end <= offset ? 1 : 0;
            } else if (end <= offset) {
                delivery.add(end, length, ring[slot + 1], (state & RETRANSMITTED) != 0);
            } else {
                delivery.bytes += length;
            }
            if (end <= offset) {
                first++;
            }
        }
    }

    /** Takes a SACK block; only segments that lie wholly in it count. */
    void sack(long from, long to, Delivery delivery) {
        if (to <= acknowledged || to > sent || from >= to) {
            return;
        }
        if (sackedRun.length == 0) {
            sackedRun = new int[capacity];
        }
        for (long segment = skipSacked(firstStartingAt(from));
                segment < limit && end(segment) <= to;
                segment = skipSacked(segment)) {
            int slot = slot(segment);
            long length = end(segment) - start(segment);
            if ((ring[slot] & LOST) != 0) {
                lostBytes -= length;
            }
            ring[slot] = (ring[slot] & ~LOST) | SACKED;
            sackedRun[slot >> 1] = 1;
            sackedBytes += length;
            sackedSegments++;
            delivery.add(end(segment), length, ring[slot + 1], wasRetransmitted(segment));
        }
    }

    /** Marks a segment that is in flight as lost. */
    void markLost(long segment) {
        ring[slot(segment)] |= LOST;
        lostBytes += end(segment) - start(segment);
        if (segment < lostCursor) {
            lostAgain.add(segment);
        }
    }

    /** The next segment to retransmit, or {@link #NONE}. */
    long nextLost() {
        if (lostBytes == 0) {
            return NONE;
        }
        for (; !lostAgain.isEmpty(); lostAgain.remove(1)) {
            if (isLost(lostAgain.peek(0))) {
                return lostAgain.peek(0);
            }
        }
        lostCursor = Math.max(lostCursor, first);
        while (!isLost(lostCursor)) {
            lostCursor++;
        }
        return lostCursor;
    }

    void onRetransmit(long segment, long nowNanos) {
        int slot = slot(segment);
        if (isLost(segment)) {
            lostBytes -= end(segment) - start(segment);
        }
        ring[slot] = (ring[slot] & ~LOST) | RETRANSMITTED;
        ring[slot + 1] = nowNanos;
    }

    /** Counts everything that was thought lost as in flight again. */
    void forgetLosses() {
        for (long segment = first; lostBytes > 0; segment++) {
            if (isLost(segment)) {
                ring[slot(segment)] &= ~LOST;
                lostBytes -= end(segment) - start(segment);
            }
        }
        restartRetransmissions();
    }

    /** Forgets every SACK, for a receiver that has discarded what it reported (RFC 2018 §8). */
    void forgetSacks() {
        for (long segment = first; segment < limit; segment++) {
            ring[slot(segment)] &= ~SACKED;
        }
        sackedBytes = 0;
        sackedSegments = 0;
    }

    /** Makes retransmission go in order from the oldest segment. */
    void restartRetransmissions() {
        lostCursor = first;
        lostAgain.clear();
    }

    private boolean isLost(long segment) {
        return segment >= first && (ring[slot(segment)] & LOST) != 0;
    }

    /** The first segment that starts at or after an offset. Segments are mostly of one size, so a guess mostly hits. */
    private long firstStartingAt(long offset) {
        if (offset <= acknowledged) {
            return first;
        }
        long guess = first + (offset - acknowledged) / (end(first) - acknowledged);
        if (guess < limit && start(guess) == offset) {
            return guess;
        }
        long low = first;
        long high = limit;
        while (low < high) {
            long middle = (low + high) >>> 1;
            if (start(middle) < offset) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The first segment from this one on that is not SACKed. The way there is shortened for next time. */
    private long skipSacked(long from) {
        long to = from;
        while (to < limit && isSacked(to)) {
            to += sackedRun[slot(to) >> 1];
        }
        for (long segment = from; segment < to; ) {
            int run = sackedRun[slot(segment) >> 1];
            sackedRun[slot(segment) >> 1] = (int) (to - segment);
            segment += run;
        }
        return to;
    }

    private int slot(long segment) {
        return (int) segment << 1 & (ring.length - 1);
    }

    /** With each array laid twice end to end, every segment is found under the wider mask. */
    private void grow() {
        int size = capacity;
        capacity = Math.max(FIRST_CAPACITY, 2 * size);
        ring = Arrays.copyOf(ring, 2 * capacity);
        System.arraycopy(ring, 0, ring, 2 * size, 2 * size);
        if (sackedRun.length > 0) {
            sackedRun = Arrays.copyOf(sackedRun, capacity);
            System.arraycopy(sackedRun, 0, sackedRun, size, size);
        }
    }
}
