package dev.lowtide.cc.prague;

/**
 * Grows faster than one packet per round when the marks have stopped (the per-ACK paper's §6, RFC 9331 Appendix
 * A.2.2). It starts only once the window is past where marks last began and the queue is empty, and adds a share of
 * what it has already gained; so a wrong guess overshoots by little, and a right one finds any capacity in
 * logarithmic time. A rising queue pauses it before the marks arrive.
 */
final class CapacitySearch {
    private static final int QUIET_ROUNDS = 4;

    /**
     * Marks on an empty queue come from the coupling. They stop each time that a Classic flow backs off, and the room
     * that it leaves is still its own.
     */
    private static final int QUIET_ROUNDS_BESIDE_CLASSIC = 64;

    private static final long EMPTY_QUEUE_NANOS = 400_000;

    /** Each round adds this share of the gain so far. */
    private static final int GAIN_DIVISOR = 2;

    private static final int MAX_WINDOW_DIVISOR = 3;

    /** Below the window that was last marked, each round closes this share of the gap. */
    private static final int GAP_DIVISOR = 8;

    /** A loss calls for Reno's growth, until a mark shows that an L4S queue is in control again. */
    private boolean allowed;

    private int roundsToWait;
    private boolean quiet = true;
    private boolean markedInRound;
    private boolean queuedInRound;
    private boolean queuedInLastRound;
    private long markedWindow;
    private long originWindow;
    private long perRound;

    /** {@code cut} says that the window was just cut to what the path holds. */
    void onMark(long window, boolean cut, PathDelay path) {
        if (quiet || cut) {
            markedWindow = window;
        }
        // The last marks of a queue that is draining say nothing new.
        queuedInRound |= path.latestQueueNanos() >= EMPTY_QUEUE_NANOS;
        roundsToWait = queuedInRound || queuedInLastRound ? QUIET_ROUNDS : QUIET_ROUNDS_BESIDE_CLASSIC;
        allowed = true;
        quiet = false;
        markedInRound = true;
        originWindow = 0;
        perRound = 0;
    }

    void onLoss() {
        allowed = false;
        perRound = 0;
    }

    void endRound(long window, PathDelay path, boolean usable) {
        perRound = 0;
        quiet = !markedInRound;
        markedInRound = false;
        queuedInLastRound = queuedInRound;
        queuedInRound = false;
        if (roundsToWait > 0 || !allowed || !usable || path.standingQueueNanos() > EMPTY_QUEUE_NANOS) {
            roundsToWait = Math.max(0, roundsToWait - 1);
            originWindow = 0;
        } else if (window < markedWindow) {
            perRound = (markedWindow - window) / GAP_DIVISOR;
        } else {
            originWindow = originWindow == 0 ? window : originWindow;
            perRound = Math.min((window - originWindow) / GAIN_DIVISOR, window / MAX_WINDOW_DIVISOR);
        }
    }

    /** What to add per round beyond the additive increase, in fine packets. */
    long increasePerRound() {
        return perRound;
    }
}
