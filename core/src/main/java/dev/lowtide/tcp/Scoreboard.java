package dev.lowtide.tcp;

import java.util.Arrays;

/**
 * The segments that are sent and not yet cumulatively acknowledged, numbered in order, in a ring. Each is visited a
 * bounded number of times, so work per ACK does not grow with the window.
 */
final class Scoreboard {
    /** The number of no segment. */
    static final long NONE = -1;

    private static final byte SACKED = 1;
    private static final byte LOST = 2;
    private static final byte RETRANSMITTED = 4;

    private long[] ends = new long[16];
    private long[] sentNanos = new long[16];
    private byte[] states = new byte[16];

    /** For a SACKed segment, how many segments from it on are known to be SACKed. */
    private int[] sackedRun = new int[16];

    private int mask = 15;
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
        return ends[slot(segment)];
    }

    long sentNanos(long segment) {
        return sentNanos[slot(segment)];
    }

    boolean isSacked(long segment) {
        return (states[slot(segment)] & SACKED) != 0;
    }

    boolean wasRetransmitted(long segment) {
        return (states[slot(segment)] & RETRANSMITTED) != 0;
    }

    /** Whether the segment is unacknowledged and not thought lost. */
    boolean isInFlight(long segment) {
        return segment >= first && (states[slot(segment)] & (SACKED | LOST)) == 0;
    }

    void add(int length, long nowNanos) {
        if (limit - first > mask) {
            grow();
        }
        int slot = slot(limit++);
        sent += length;
        ends[slot] = sent;
        sentNanos[slot] = nowNanos;
        states[slot] = 0;
    }

    /** Takes a cumulative ACK that lies above {@link #acknowledged} and not above {@link #sent}. */
    void acknowledge(long offset, Delivery delivery) {
        while (acknowledged < offset) {
            int slot = slot(first);
            long end = ends[slot];
            long length = Math.min(end, offset) - acknowledged;
            int state = states[slot];
            acknowledged += length;
            if ((state & LOST) != 0) {
                lostBytes -= length;
            }
            if ((state & SACKED) != 0) {
                sackedBytes -= length;
                sackedSegments -= end <= offset ? 1 : 0;
            } else if (end <= offset) {
                delivery.add(end, length, sentNanos[slot], (state & RETRANSMITTED) != 0);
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
        for (long segment = skipSacked(firstStartingAt(from));
                segment < limit && end(segment) <= to;
                segment = skipSacked(segment)) {
            int slot = slot(segment);
            long length = ends[slot] - start(segment);
            if ((states[slot] & LOST) != 0) {
                lostBytes -= length;
            }
            states[slot] = (byte) ((states[slot] & RETRANSMITTED) | SACKED);
            sackedRun[slot] = 1;
            sackedBytes += length;
            sackedSegments++;
            delivery.add(ends[slot], length, sentNanos[slot], wasRetransmitted(segment));
        }
    }

    /** Marks a segment that is in flight as lost. */
    void markLost(long segment) {
        states[slot(segment)] |= LOST;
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
        for (; !lostAgain.isEmpty(); lostAgain.remove()) {
            if (isLost(lostAgain.peek())) {
                return lostAgain.peek();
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
            lostBytes -= ends[slot] - start(segment);
        }
        states[slot] = (byte) ((states[slot] & SACKED) | RETRANSMITTED);
        sentNanos[slot] = nowNanos;
    }

    /** Counts everything that was thought lost as in flight again. */
    void forgetLosses() {
        for (long segment = first; lostBytes > 0; segment++) {
            if (isLost(segment)) {
                states[slot(segment)] &= ~LOST;
                lostBytes -= end(segment) - start(segment);
            }
        }
        restartRetransmissions();
    }

    /** Forgets every SACK, for a receiver that has discarded what it reported (RFC 2018 §8). */
    void forgetSacks() {
        for (long segment = first; segment < limit; segment++) {
            states[slot(segment)] &= ~SACKED;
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
        return segment >= first && (states[slot(segment)] & LOST) != 0;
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
            to += sackedRun[slot(to)];
        }
        for (long segment = from; segment < to; ) {
            int run = sackedRun[slot(segment)];
            sackedRun[slot(segment)] = (int) (to - segment);
            segment += run;
        }
        return to;
    }

    private int slot(long segment) {
        return (int) segment & mask;
    }

    /** With each array laid twice end to end, every segment is found under the wider mask. */
    private void grow() {
        int size = mask + 1;
        ends = Arrays.copyOf(ends, 2 * size);
        sentNanos = Arrays.copyOf(sentNanos, 2 * size);
        states = Arrays.copyOf(states, 2 * size);
        sackedRun = Arrays.copyOf(sackedRun, 2 * size);
        System.arraycopy(ends, 0, ends, size, size);
        System.arraycopy(sentNanos, 0, sentNanos, size, size);
        System.arraycopy(states, 0, states, size, size);
        System.arraycopy(sackedRun, 0, sackedRun, size, size);
        mask = 2 * size - 1;
    }
}
