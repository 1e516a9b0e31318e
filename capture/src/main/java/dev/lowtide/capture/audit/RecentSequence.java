package dev.lowtide.capture.audit;

/**
 * Where a flow's sequence stood between a quarter and three quarters of a round trip ago. A retransmission takes a whole
 * round trip, so a segment that fills a gap above that point was only overtaken.
 */
final class RecentSequence {
    private long stepNanos;
    private long newerNanos;
    private int newer;
    private int older;

    void onRoundTrip(long rttNanos) {
        stepNanos = stepNanos == 0 ? rttNanos / 4 : Math.min(stepNanos, rttNanos / 4);
    }

    /** Takes the highest sequence number before the segment that passes now. */
    void advance(int nextSequence, long nowNanos) {
        long elapsedNanos = Math.abs(nowNanos - newerNanos);
        if (elapsedNanos >= stepNanos) {
            older = elapsedNanos >= 2 * stepNanos ? nextSequence : newer;
            newer = nextSequence;
            newerNanos = nowNanos;
        }
    }

    boolean isTooRecentToResend(int endSequence) {
        return endSequence - older > 0;
    }
}
