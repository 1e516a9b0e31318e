package dev.lowtide.metrics;

/** The stretch of time that figures cover. */
public record Span(long fromNanos, long toNanos) {
    public long nanos() {
        return Math.max(0, toNanos - fromNanos);
    }

    /** The mean rate of so many bytes over this span. */
    public double mbps(double bytes) {
        return nanos() == 0 ? 0 : bytes * 8e3 / (double) nanos();
    }
}
