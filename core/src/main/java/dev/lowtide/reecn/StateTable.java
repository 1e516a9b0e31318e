package dev.lowtide.reecn;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * State for a bounded number of flows or users, found in constant time by a 64-bit hash. A newcomer replaces only an
 * entry that has been idle for over a second, after which its sender must announce itself again (§6.1.4), or one that
 * has seen a single packet. So a flood of new identities cannot push out a running flow.
 *
 * @param <T> the state, whose instances are made on first need and then reused
 */
final class StateTable<T extends StateTable.Entry> {
    static final int WAYS = 8;

    /** What the table keeps of each key. */
    abstract static class Entry {
        long key;
        long seenNanos;
        boolean seenAgain;

        /** Forgets the previous owner. */
        abstract void open(long nowNanos);
    }

    private final @Nullable T[] entries;
    private final Supplier<T> factory;
    private int size;

    /** The capacity is rounded down to a multiple of {@link #WAYS}. */
    @SuppressWarnings("unchecked") // the array never leaves this class
    StateTable(int capacity, Supplier<T> factory) {
        this.entries = (T[]) new Entry[capacity / WAYS * WAYS];
        this.factory = factory;
    }

    int size() {
        return size;
    }

    /** The key's entry. If it has none, it gets one only if {@code admit} is set and there is room. */
    @Nullable
    T get(long key, boolean admit, long nowNanos) {
        int first = (int) (((key >>> 32) * (entries.length / WAYS)) >>> 32) * WAYS;
        T replaceable = null;
        for (int slot = first; slot < first + WAYS; slot++) {
            T entry = entries[slot];
            if (entry == null) {
                if (!admit) {
                    return null;
                }
                replaceable = factory.get();
                entries[slot] = replaceable;
                size++;
                break;
            }
            if (entry.key == key) {
                entry.seenNanos = nowNanos;
                entry.seenAgain = true;
                return entry;
            }
            if ((!entry.seenAgain || nowNanos - entry.seenNanos > ReEcho.IDLE_NANOS)
                    && (replaceable == null || entry.seenNanos < replaceable.seenNanos)) {
                replaceable = entry;
            }
        }
        if (!admit || replaceable == null) {
            return null;
        }
        replaceable.key = key;
        replaceable.seenNanos = nowNanos;
        replaceable.seenAgain = false;
        replaceable.open(nowNanos);
        return replaceable;
    }
}
