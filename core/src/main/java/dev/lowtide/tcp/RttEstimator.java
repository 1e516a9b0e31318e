package dev.lowtide.tcp;

/** The smoothed round trip and the retransmission timeout (RFC 6298), and the recent minimum (RFC 8985 §6.2). */
public final class RttEstimator {
    static final long INITIAL_TIMEOUT_NANOS = 1_000_000_000;
    static final long MAX_TIMEOUT_NANOS = 60_000_000_000L;

    /** As in Linux, the floor is on the variance term. It also covers the peer's delayed ACK. */
    static final long MIN_MARGIN_NANOS = 200_000_000;

    private static final long MIN_WINDOW_NANOS = 300_000_000_000L;

    private long smoothed;
    private long variance;
    private long min;
    private long minTakenNanos;
    private long unmeasuredTimeoutNanos = INITIAL_TIMEOUT_NANOS;

    /** An estimator without samples. */
    public RttEstimator() {}

    /** RFC 6298 §5.7. */
    void onHandshakeTimeout() {
        unmeasuredTimeoutNanos = 3 * INITIAL_TIMEOUT_NANOS;
    }

    public void add(long rttNanos, long nowNanos) {
        if (smoothed == 0) {
            smoothed = rttNanos;
            variance = rttNanos / 2;
        } else {
            variance += (Math.abs(smoothed - rttNanos) - variance) >> 2;
            smoothed += (rttNanos - smoothed) >> 3;
        }
        if (min == 0 || rttNanos <= min || nowNanos - minTakenNanos > MIN_WINDOW_NANOS) {
            min = rttNanos;
            minTakenNanos = nowNanos;
        }
    }

    /** 0 before the first sample. */
    public long smoothedNanos() {
        return smoothed;
    }

    long minNanos() {
        return min;
    }

    public long timeoutNanos() {
        return smoothed == 0
                ? unmeasuredTimeoutNanos
                : Math.min(smoothed + Math.max(4 * variance, MIN_MARGIN_NANOS), MAX_TIMEOUT_NANOS);
    }

    /** A timeout, doubled for each earlier expiry. */
    static long backedOff(long timeoutNanos, int expiries) {
        return Math.min(timeoutNanos << Math.min(expiries, 16), MAX_TIMEOUT_NANOS);
    }
}
