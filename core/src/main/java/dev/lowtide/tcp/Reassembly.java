package dev.lowtide.tcp;

import dev.lowtide.packet.TcpHeader;
import java.util.Arrays;

/** The ranges that arrived beyond a hole, in order, and which of them to report in SACK blocks (RFC 2018 §4). */
final class Reassembly {
    /** Bounds the memory that a peer can tie up with tiny scattered segments. */
    private static final int MAX_RANGES = 1 << 20;

    private long[] starts = new long[4];
    private long[] ends = new long[4];
    private int first;
    private int limit;

    /** An offset in each of the ranges most recently added to, newest first. */
    private final long[] recent = new long[TcpHeader.MAX_SACK_BLOCKS];

    private int recentCount;

    boolean isEmpty() {
        return first == limit;
    }

    boolean covers(long from, long to) {
        int index = firstEndingAtOrAfter(to);
        return index < limit && starts[index] <= from;
    }

    /** Adds a range, merging it with those that it touches. */
    void add(long from, long to) {
        int index = firstEndingAtOrAfter(from);
        int after = index;
        while (after < limit && starts[after] <= to) {
            after++;
        }
        if (after == index) {
            if (limit - first >= MAX_RANGES) {
                return;
            }
            index = openSlot(index);
            starts[index] = from;
            ends[index] = to;
        } else {
            starts[index] = Math.min(starts[index], from);
            ends[index] = Math.max(ends[after - 1], to);
            if (after > index + 1) {
                index = closeSlots(index, after);
            }
        }
        noteRecent(index);
    }

    /** Removes the ranges that an in-order offset has reached, and returns the offset beyond them. */
    long advance(long offset) {
        long reached = offset;
        for (; first < limit && starts[first] <= reached; first++) {
            reached = Math.max(reached, ends[first]);
        }
        if (isEmpty()) {
            first = 0;
            limit = 0;
            recentCount = 0;
        }
        return reached;
    }

    /** Appends blocks, newest first, until the header has {@code maxBlocks}. */
    void report(TcpHeader out, SequenceSpace space, int maxBlocks) {
        for (int i = 0; i < recentCount && out.sackBlocks() < maxBlocks; i++) {
            if (recent[i] >= starts[first]) {
                int index = firstEndingAtOrAfter(recent[i]);
                out.addSack(space.sequence(starts[index]), space.sequence(ends[index]));
            }
        }
        if (out.sackBlocks() == 0 && maxBlocks > 0) {
            out.addSack(space.sequence(starts[limit - 1]), space.sequence(ends[limit - 1]));
        }
    }

    private void noteRecent(int index) {
        int kept = 0;
        for (int i = 0; i < recentCount; i++) {
            if (recent[i] < starts[index] || recent[i] > ends[index]) {
                recent[kept++] = recent[i];
            }
        }
        recentCount = Math.min(kept + 1, recent.length);
        for (int i = recentCount - 1; i > 0; i--) {
            recent[i] = recent[i - 1];
        }
        recent[0] = starts[index];
    }

    private int firstEndingAtOrAfter(long offset) {
        if (isEmpty() || ends[limit - 1] < offset) {
            return limit;
        }
        if (starts[limit - 1] <= offset) {
            return limit - 1;
        }
        int found = Arrays.binarySearch(ends, first, limit, offset);
        return found >= 0 ? found : -found - 1;
    }

    /** Makes room before a range, and returns where the room is. */
    private int openSlot(int index) {
        int at = index;
        if (limit == starts.length) {
            int size = limit - first;
            if (2 * size > starts.length) {
                starts = Arrays.copyOf(starts, 2 * starts.length);
                ends = Arrays.copyOf(ends, starts.length);
            }
            move(first, 0, size);
            at -= first;
            first = 0;
            limit = size;
        }
        move(at, at + 1, limit++ - at);
        return at;
    }

    /** Removes the ranges between two indexes by moving the shorter side, and returns where the first now is. */
    private int closeSlots(int index, int after) {
        int removed = after - index - 1;
        if (index - first < limit - after) {
            move(first, first + removed, index + 1 - first);
            first += removed;
            return index + removed;
        }
        move(after, index + 1, limit - after);
        limit -= removed;
        return index;
    }

    private void move(int from, int to, int count) {
        System.arraycopy(starts, from, starts, to, count);
        System.arraycopy(ends, from, ends, to, count);
    }
}
