package dev.lowtide.tcp;

import dev.lowtide.driver.Endpoint;

/** When to probe for a lost tail, and what the probe's ACK says (RFC 8985 §7). */
final class TailLossProbe {
    private static final long NONE = -1;

    /** Keeps a very short round trip from probing on the least delay, as in Linux. */
    private static final long MIN_MARGIN_NANOS = 2_000_000;

    private final Scoreboard board;
    private final RttEstimator rtt;
    private long deadlineNanos = Endpoint.NEVER;
    private long probeEnd = NONE;
    private long probeSentNanos;
    private boolean probeWasRetransmission;
    private boolean sampledSinceProbe = true;
    private boolean due;

    TailLossProbe(Scoreboard board, RttEstimator rtt) {
        this.board = board;
        this.rtt = rtt;
    }

    long deadlineNanos() {
        return deadlineNanos;
    }

    boolean isDue() {
        return due;
    }

    long probeSentNanos() {
        return probeSentNanos;
    }

    /** §7.2. */
    void schedule(long nowNanos, long timeoutDeadlineNanos) {
        if (board.isEmpty() || board.sackedSegments() > 0 || !mayProbe()) {
            deadlineNanos = Endpoint.NEVER;
        } else {
            arm(nowNanos, timeoutDeadlineNanos);
        }
    }

    /** Whether no probe is due or unanswered, and another may follow. */
    boolean isCalm() {
        return !due && mayProbe();
    }

    private boolean mayProbe() {
        return probeEnd == NONE && sampledSinceProbe && rtt.smoothedNanos() != 0;
    }

    /** {@link #schedule}, where it is known that a probe may follow. */
    void arm(long nowNanos, long timeoutDeadlineNanos) {
        long margin = board.limit() - board.first() == 1 ? RttEstimator.MIN_MARGIN_NANOS : MIN_MARGIN_NANOS;
        deadlineNanos = Math.min(nowNanos + 2 * rtt.smoothedNanos() + margin, timeoutDeadlineNanos);
    }

    void onRttSample() {
        sampledSinceProbe = true;
    }

    void expire() {
        deadlineNanos = Endpoint.NEVER;
        due = true;
    }

    /** §7.3. */
    void onProbeSent(boolean retransmission, long nowNanos) {
        due = false;
        probeEnd = board.sent();
        probeSentNanos = nowNanos;
        probeWasRetransmission = retransmission;
        sampledSinceProbe = false;
    }

    /** §7.4.2. Returns true if the probe repaired a loss that nothing else revealed. */
    boolean onAck(boolean duplicateSeen) {
        due &= !board.isEmpty();
        if (probeEnd == NONE || board.acknowledged() < probeEnd) {
            return false;
        }
        boolean repaired = probeWasRetransmission && !duplicateSeen;
        if (repaired && board.acknowledged() == probeEnd) {
            return false;
        }
        probeEnd = NONE;
        return repaired;
    }

    void cancel() {
        deadlineNanos = Endpoint.NEVER;
        probeEnd = NONE;
        due = false;
    }
}
