package dev.lowtide.tcp;

import java.util.Arrays;

/** A growing ring of longs, first in, first out. */
final class LongQueue {
    private static final long[] NONE = {};

    private long[] values = NONE;
    private int head;
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    /** The value that has so many before it. */
    long peek(int before) {
        return values[(head + before) & (values.length - 1)];
    }

    void remove(int count) {
        head = (head + count) & (values.length - 1);
        size -= count;
    }

    void add(long value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, Math.max(4, 2 * size));
            System.arraycopy(values, 0, values, size, head);
        }
        values[(head + size++) & (values.length - 1)] = value;
    }

    void clear() {
        size = 0;
    }
}
