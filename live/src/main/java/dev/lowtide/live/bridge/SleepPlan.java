package dev.lowtide.live.bridge;

/**
 * Decides how long the bottleneck's thread sleeps. A core that has been idle takes up to a few tenths of a millisecond
 * to wake, so before a packet is due after a long pause, the thread wakes early and polls, within a budget.
 */
final class SleepPlan {
    static final long EARLY_NANOS = 250_000;
    /** Timers are at least this far apart, so that a fast link handles several packets for each wake-up. */
    static final long MIN_SLEEP_NANOS = 50_000;
    /** Polling takes at most one part in this many of the time. */
    static final long TIME_PER_POLLING = 40;

    private static final long MAX_SAVED_NANOS = 16 * EARLY_NANOS * TIME_PER_POLLING;

    private long earlyForNanos = -1;
    /** The time by which the polling so far will have been earned. */
    private long earnedNanos = -MAX_SAVED_NANOS;

    /** How long to sleep for an event that is due then; 0 is to poll. Only an event with packets inside is urgent. */
    long sleepNanos(long nowNanos, long dueNanos, boolean urgent) {
        long leftNanos = dueNanos - nowNanos;
        if (urgent
                && dueNanos != earlyForNanos
                && leftNanos > EARLY_NANOS + MIN_SLEEP_NANOS
                && earnedNanos <= nowNanos) {
            earlyForNanos = dueNanos;
            earnedNanos = Math.max(earnedNanos, nowNanos - MAX_SAVED_NANOS) + EARLY_NANOS * TIME_PER_POLLING;
        }
        return dueNanos == earlyForNanos ? Math.max(0, leftNanos - EARLY_NANOS) : Math.max(leftNanos, MIN_SLEEP_NANOS);
    }
}
