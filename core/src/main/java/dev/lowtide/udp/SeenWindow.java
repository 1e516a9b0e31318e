package dev.lowtide.udp;

import java.util.Arrays;

/** Which of the latest sequence numbers have arrived, and which of those with a mark. */
final class SeenWindow {
    static final int PACKETS = 1 << 14;

    private final long[] seen = new long[PACKETS / 64];
    private final long[] marked = new long[PACKETS / 64];
    private int highest;

    /** Forgets everything; {@code sequence} counts as passed. */
    void restartAfter(int sequence) {
        Arrays.fill(seen, 0);
        Arrays.fill(marked, 0);
        highest = sequence;
    }

    /** How far ahead of the highest a number is. */
    int lead(int sequence) {
        return sequence - highest;
    }

    boolean reaches(int sequence) {
        return Math.abs((long) lead(sequence)) < PACKETS / 2;
    }

    boolean has(int sequence) {
        return lead(sequence) <= 0 && (seen[word(sequence)] & 1L << sequence) != 0;
    }

    void add(int sequence) {
        while (lead(sequence) > 0) {
            highest++;
            seen[word(highest)] &= ~(1L << highest);
            marked[word(highest)] &= ~(1L << highest);
        }
        seen[word(sequence)] |= 1L << sequence;
    }

    /** Returns whether no copy of the packet was marked before. */
    boolean mark(int sequence) {
        boolean isNew = (marked[word(sequence)] & 1L << sequence) == 0;
        marked[word(sequence)] |= 1L << sequence;
        return isNew;
    }

    private static int word(int sequence) {
        return (sequence & (PACKETS - 1)) >> 6;
    }
}
