package dev.lowtide.udp;

import dev.lowtide.driver.Endpoint;

/** Decides when a gap is a loss and not reordering, by time and not by count (RFC 9331 §4.3 item 6). */
final class GapTimer {
    private static final long MIN_WAIT_NANOS = 1_000_000;
    private static final int MAX_QUARTERS = 4;

    private long missing;
    private long declared;
    private long suspects;
    private long suspectSentNanos;
    private long latestGapSentNanos;
    private long deadlineNanos = Endpoint.NEVER;
    private int quarters = 1;

    /** Takes the count of gaps, and returns how many declared losses it takes back. */
    long update(long nowMissing, long sentNanos) {
        if (nowMissing > missing) {
            latestGapSentNanos = sentNanos;
        }
        suspects = Math.max(0, suspects - Math.max(0, missing - nowMissing));
        missing = nowMissing;
        if (suspects == 0) {
            deadlineNanos = Endpoint.NEVER;
        }
        long found = Math.max(0, declared - missing);
        declared -= found;
        if (found > 0) {
            quarters = Math.min(MAX_QUARTERS, quarters + 1);
        }
        return found;
    }

    /** Starts the wait for gaps that have none yet. A late packet may sit {@code holdNanos} at the receiver. */
    void arm(long rttNanos, long holdNanos, long nowNanos) {
        if (suspects == 0 && missing > declared) {
            suspects = missing - declared;
            suspectSentNanos = latestGapSentNanos;
            deadlineNanos = nowNanos + holdNanos + Math.max(MIN_WAIT_NANOS, rttNanos * quarters / 4);
        }
    }

    /** Returns how many packets are now given up. */
    long expire() {
        long lost = suspects;
        declared += lost;
        suspects = 0;
        deadlineNanos = Endpoint.NEVER;
        return lost;
    }

    long undecided() {
        return missing - declared;
    }

    long suspectSentNanos() {
        return suspectSentNanos;
    }

    long deadlineNanos() {
        return deadlineNanos;
    }
}
