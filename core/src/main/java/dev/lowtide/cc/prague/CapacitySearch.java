package dev.lowtide.cc.prague;

/**
 * Grows faster than one packet per round when the marks have stopped (the per-ACK paper's §6, RFC 9331 Appendix
 * A.2.2). It starts only once the window is past where marks last came and the queue is empty, and adds a share of
 * what it has already gained; so a wrong guess overshoots by little, and a right one finds any capacity in
 * logarithmic time. A rising queue pauses it before the marks arrive.
 */
final class CapacitySearch {
    private static final int QUIET_ROUNDS = 4;
    private static final long EMPTY_QUEUE_NANOS = 400_000;

    /** Each round adds this share of the gain so far. */
    private static final int GAIN_DIVISOR = 2;

    private static final int MAX_WINDOW_DIVISOR = 3;

    /** A loss calls for Reno's growth, until a mark shows that an L4S queue is in control again. */
    private boolean allowed;

    private int quietRounds;
    private long markedWindow;
    private long originWindow;
    private long perRound;

    void onMark(long window) {
        markedWindow = quietRounds > 0 ? window : Math.min(markedWindow, window);
        allowed = true;
        quietRounds = 0;
        originWindow = 0;
        perRound = 0;
    }

    void onLoss() {
        allowed = false;
        perRound = 0;
    }

    void endRound(long window, PathDelay path, boolean usable) {
        perRound = 0;
        if (++quietRounds <= QUIET_ROUNDS || !allowed || !usable || path.standingQueueNanos() > EMPTY_QUEUE_NANOS) {
            quietRounds = Math.min(quietRounds, QUIET_ROUNDS);
            originWindow = 0;
        } else if (window < markedWindow) {
            perRound = (markedWindow - window) / 8;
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
