package dev.lowtide.capture.audit;

import java.util.Arrays;

/** When rising 32-bit numbers went by, until something answers them. It keeps about 16 for each round trip. */
final class PendingTimes {
    static final long NONE = -1;

    private static final int MAX_SIZE = 32;

    private int[] numbers = new int[2];
    private long[] times = new long[2];
    private int size;
    private long spacingNanos;
    private int lastAnswered;

    void add(int number, long nowNanos) {
        if (size >= 4 && nowNanos - times[size - 1] < spacingNanos) {
            return;
        }
        if (size == MAX_SIZE) {
            thin();
        }
        if (size == numbers.length) {
            numbers = Arrays.copyOf(numbers, 2 * size);
            times = Arrays.copyOf(times, 2 * size);
        }
        numbers[size] = number;
        times[size++] = nowNanos;
    }

    /** The round trip has outgrown the spacing, as in slow start. */
    private void thin() {
        size /= 2;
        for (int index = 1; index < size; index++) {
            numbers[index] = numbers[2 * index];
            times[index] = times[2 * index];
        }
        spacingNanos = Math.max(spacingNanos, (times[size - 1] - times[0]) / size);
    }

    /** Forgets the numbers up to this one, and returns the age of the last, if that is at most {@code slack} below. */
    long answer(int number, int slack, long nowNanos) {
        int answered = 0;
        while (answered < size && number - numbers[answered] >= 0) {
            answered++;
        }
        if (answered == 0) {
            return NONE;
        }
        long ageNanos = nowNanos - times[answered - 1];
        lastAnswered = numbers[answered - 1];
        boolean near = number - lastAnswered <= slack;
        size -= answered;
        System.arraycopy(numbers, answered, numbers, 0, size);
        System.arraycopy(times, answered, times, 0, size);
        if (!near || ageNanos < 0) {
            return NONE;
        }
        spacingNanos = ageNanos / 16;
        return ageNanos;
    }

    int lastAnswered() {
        return lastAnswered;
    }

    void clear() {
        size = 0;
    }
}
