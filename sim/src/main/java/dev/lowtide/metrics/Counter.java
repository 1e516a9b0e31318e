package dev.lowtide.metrics;

/** A total over the whole run, which also knows its part after the warm-up. */
public final class Counter {
    private long total;
    private long atWarmup;

    /** A counter at zero. */
    public Counter() {}

    public void add(long amount) {
        total += amount;
    }

    public long total() {
        return total;
    }

    public long measured() {
        return total - atWarmup;
    }

    public void endWarmup() {
        atWarmup = total;
    }
}
