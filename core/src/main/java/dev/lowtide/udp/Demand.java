package dev.lowtide.udp;

/** Whether the application uses enough of its rate for the window to deserve growth (RFC 7661). */
final class Demand {
    /** Long enough to hold a few video frames. */
    private static final long MIN_PERIOD_NANOS = 100_000_000;

    private static final double ENOUGH_SHARE = 0.6;

    private long periodStartNanos;
    private long periodBytes;
    private double usedBitsPerSecond = Double.MAX_VALUE;
    private boolean ranDry;
    private boolean ranDryBefore;

    void start(long nowNanos) {
        periodStartNanos = nowNanos;
    }

    /** The control would have allowed a packet, and there was none. */
    void onRanDry() {
        ranDry = true;
    }

    void onSend(int bytes, long rttNanos, long nowNanos) {
        long periodNanos = nowNanos - periodStartNanos;
        if (periodNanos >= Math.max(rttNanos, MIN_PERIOD_NANOS)) {
            usedBitsPerSecond = (double) periodBytes * 8e9 / (double) periodNanos;
            ranDryBefore = ranDry;
            ranDry = false;
            periodBytes = 0;
            periodStartNanos = nowNanos;
        }
        periodBytes += bytes;
    }

    boolean isLimited(long allowedBitsPerSecond) {
        return (ranDry || ranDryBefore) && usedBitsPerSecond < ENOUGH_SHARE * (double) allowedBitsPerSecond;
    }
}
