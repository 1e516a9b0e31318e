package dev.lowtide.live.probe;

import java.util.Arrays;

/** Round trips in order of arrival. At most one is kept of each millisecond, which bounds the memory at any rate. */
final class Samples {
    private static final long SPACING_NANOS = 1_000_000;

    private long[] times = new long[256];
    private long[] values = new long[256];
    private int size;
    private long least = Long.MAX_VALUE;

    void add(long atNanos, long rttNanos) {
        least = Math.min(least, rttNanos);
        if (size > 0 && atNanos - times[size - 1] < SPACING_NANOS) {
            return;
        }
        if (size == times.length) {
            times = Arrays.copyOf(times, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        times[size] = atNanos;
        values[size++] = rttNanos;
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** Not a number without samples. */
    double leastMillis() {
        return size == 0 ? Double.NaN : least / 1e6;
    }

    int count(long fromNanos, long toNanos) {
        return indexOf(toNanos) - indexOf(fromNanos);
    }

    /** A quantile of the samples of a span, or not a number if there is none. */
    double millis(double quantile, long fromNanos, long toNanos) {
        long[] sorted = Arrays.copyOfRange(values, indexOf(fromNanos), indexOf(toNanos));
        Arrays.sort(sorted);
        return sorted.length == 0 ? Double.NaN : sorted[(int) (quantile * (sorted.length - 1) + 0.5)] / 1e6;
    }

    private int indexOf(long nanos) {
        int found = Arrays.binarySearch(times, 0, size, nanos);
        return found < 0 ? -found - 1 : found;
    }
}
