package dev.lowtide.tcp;

import java.util.Arrays;

/** A growing ring of longs, first in, first out. */
final class LongQueue {
    private long[] values = new long[4];
    private int head;
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    long peek() {
        return values[head];
    }

    void remove() {
        head = (head + 1) & (values.length - 1);
        size--;
    }

    void add(long value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, 2 * size);
            System.arraycopy(values, 0, values, size, head);
        }
        values[(head + size++) & (values.length - 1)] = value;
    }

    void clear() {
        size = 0;
    }
}
