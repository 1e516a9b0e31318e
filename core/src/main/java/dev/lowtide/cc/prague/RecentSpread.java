package dev.lowtide.cc.prague;

/** How far apart some delays lay in the last few seconds. */
final class RecentSpread {
    /** An epoch is a time, so that a fast flow does not see a calmer path than a slow one beside it. */
    private static final long EPOCH_NANOS = 2_000_000_000;

    private static final int MIN_SAMPLES = 8;

    private long startNanos;
    private long minNanos = Long.MAX_VALUE;
    private long maxNanos;
    private int samples;
    private long lastEpochNanos = Long.MAX_VALUE;

    void add(long nanos, long nowNanos) {
        startNanos = samples == 0 ? nowNanos : startNanos;
        minNanos = Math.min(minNanos, nanos);
        maxNanos = Math.max(maxNanos, nanos);
        if (++samples >= MIN_SAMPLES && nowNanos - startNanos > EPOCH_NANOS) {
            lastEpochNanos = maxNanos - minNanos;
            minNanos = Long.MAX_VALUE;
            maxNanos = 0;
            samples = 0;
        }
    }

    /** Endless until an epoch is complete. */
    long nanos() {
        return samples == 0 ? lastEpochNanos : Math.max(lastEpochNanos, maxNanos - minNanos);
    }
}
