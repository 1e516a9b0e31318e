package dev.lowtide.tcp;

import dev.lowtide.driver.Endpoint;

/**
 * Loss detection in time (RFC 8985 §6). First transmissions are in order of time on the scoreboard, so a cursor walks
 * them; retransmissions wait in a queue of their own.
 */
final class Rack {
    static final int DUPLICATE_THRESHOLD = 3;

    private static final int RECOVERIES_TO_FORGET = 16;

    private final Scoreboard board;
    private final RttEstimator rtt;

    /** Pairs of a segment and the time of its retransmission. */
    private final LongQueue resent = new LongQueue();

    private long cursor;

    /** RACK.xmit_ts, RACK.end_seq and RACK.rtt: the latest transmission known to have arrived. */
    private long latestSentNanos = Long.MIN_VALUE;

    private long latestEnd;
    private long latestRttNanos;

    /** RACK.fack. */
    private long highestDelivered;

    private boolean reorderingSeen;
    private int windowQuarters = 1;
    private int recoveriesLeft;
    private long widenedUntil = -1;
    private long deadlineNanos = Endpoint.NEVER;
    private long lastLostSentNanos;

    Rack(Scoreboard board, RttEstimator rtt) {
        this.board = board;
        this.rtt = rtt;
    }

    long deadlineNanos() {
        return deadlineNanos;
    }

    /** When the segment most recently found lost had been sent. */
    long lastLostSentNanos() {
        return lastLostSentNanos;
    }

    void onRetransmit(long segment, long nowNanos) {
        resent.add(segment);
        resent.add(nowNanos);
    }

    /** Steps 2 and 3. */
    void onDelivery(Delivery delivery, long nowNanos) {
        if (!delivery.hasSendTime()) {
            return;
        }
        onLatest(delivery.sentNanos, delivery.end, nowNanos);
        reorderingSeen |= delivery.lowestOriginalEnd < highestDelivered;
        highestDelivered = Math.max(highestDelivered, delivery.end);
    }

    /** Whether nothing is under suspicion, so that only a SACK or a timeout could show a loss. */
    boolean isCalm() {
        return resent.isEmpty() && deadlineNanos == Endpoint.NEVER && highestDelivered <= board.acknowledged();
    }

    /** Steps 2 and 3 while it is calm, for first transmissions that were acknowledged in order. */
    void onCalmDelivery(long sentNanos, long end, long nowNanos) {
        onLatest(sentNanos, end, nowNanos);
        highestDelivered = end;
    }

    private void onLatest(long sentNanos, long end, long nowNanos) {
        latestRttNanos = nowNanos - sentNanos;
        if (!precedesLatest(sentNanos, end)) {
            latestSentNanos = sentNanos;
            latestEnd = end;
        }
    }

    /** Step 4: a needless retransmission widens the reordering window, once per round. */
    void onDuplicateReport() {
        if (board.acknowledged() >= widenedUntil) {
            widenedUntil = board.sent();
            windowQuarters = Math.min(windowQuarters + 1, 255);
            recoveriesLeft = RECOVERIES_TO_FORGET;
        }
    }

    /** A fast retransmission proved needless, which only reordering explains. */
    void onReordering() {
        reorderingSeen = true;
    }

    void onRecoveryEnd() {
        if (recoveriesLeft > 0 && --recoveriesLeft == 0) {
            windowQuarters = 1;
        }
    }

    /** Step 5. Marks what is lost, sets the reordering timer for what may be, and says if anything was marked. */
    boolean detectLosses(long nowNanos, boolean recovering) {
        deadlineNanos = Endpoint.NEVER;
        if (board.sackedSegments() == 0 && resent.isEmpty() && !recovering) {
            return false;
        }
        long patienceNanos = latestRttNanos + reorderingWindowNanos(recovering);
        boolean found = false;
        for (cursor = Math.max(cursor, board.first()); cursor < board.limit(); cursor++) {
            if (board.isInFlight(cursor) && !board.wasRetransmitted(cursor)) {
                if (!expire(cursor, patienceNanos, nowNanos)) {
                    break;
                }
                found = true;
            }
        }
        for (; !resent.isEmpty(); resent.remove(2)) {
            long segment = resent.peek(0);
            if (board.isInFlight(segment) && board.sentNanos(segment) == resent.peek(1)) {
                if (!expire(segment, patienceNanos, nowNanos)) {
                    break;
                }
                found = true;
            }
        }
        return found;
    }

    /** RFC 8985 §6.3. */
    void markLossesOnTimeout(long nowNanos) {
        if (board.isSacked(board.first())) {
            board.forgetSacks();
            reconsider();
        }
        board.restartRetransmissions();
        long patienceNanos = latestRttNanos + reorderingWindowNanos(true);
        for (long segment = board.first(); segment < board.limit(); segment++) {
            if (board.isInFlight(segment)
                    && (segment == board.first() || nowNanos - board.sentNanos(segment) >= patienceNanos)) {
                board.markLost(segment);
            }
        }
        deadlineNanos = Endpoint.NEVER;
    }

    /** Looks at every segment again, after losses or SACKs were forgotten. */
    void reconsider() {
        cursor = board.first();
    }

    private boolean expire(long segment, long patienceNanos, long nowNanos) {
        long sentNanos = board.sentNanos(segment);
        if (!precedesLatest(sentNanos, board.end(segment))) {
            return false;
        }
        if (sentNanos + patienceNanos > nowNanos) {
            deadlineNanos = Math.min(deadlineNanos, sentNanos + patienceNanos);
            return false;
        }
        board.markLost(segment);
        lastLostSentNanos = sentNanos;
        return true;
    }

    private boolean precedesLatest(long sentNanos, long end) {
        return sentNanos < latestSentNanos || (sentNanos == latestSentNanos && end < latestEnd);
    }

    private long reorderingWindowNanos(boolean recovering) {
        if (!reorderingSeen && (recovering || board.sackedSegments() >= DUPLICATE_THRESHOLD)) {
            return 0;
        }
        return Math.min(windowQuarters * rtt.minNanos() / 4, rtt.smoothedNanos());
    }
}
