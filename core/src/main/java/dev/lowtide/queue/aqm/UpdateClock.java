package dev.lowtide.queue.aqm;

/** Stands in for a periodic timer, which starts at the first reading. */
final class UpdateClock {
    private static final long UNSTARTED = Long.MIN_VALUE;

    private final long periodNanos;
    private long nextNanos = UNSTARTED;

    UpdateClock(long periodNanos) {
        this.periodNanos = periodNanos;
    }

    /** How many ticks have fallen due since the last call. */
    long takeDue(long nowNanos) {
        if (nowNanos < nextNanos) {
            return 0;
        }
        if (nextNanos == UNSTARTED) {
            nextNanos = nowNanos + periodNanos;
            return 0;
        }
        long due = (nowNanos - nextNanos) / periodNanos + 1;
        nextNanos += due * periodNanos;
        return due;
    }

    /** The time of a tick that was taken; 1 is the latest. */
    long pastTickNanos(long ticksAgo) {
        return nextNanos - ticksAgo * periodNanos;
    }
}
