package dev.lowtide.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.TcpHeader;

/** Decides when data is lost and how fast to repair it: joins RACK, the tail probe, PRR and the timeout. */
final class LossRecovery {
    private enum Phase {
        OPEN,
        FAST_RECOVERY,
        AFTER_TIMEOUT
    }

    private final Scoreboard board;
    private final RttEstimator rtt;
    private final CongestionControl control;
    private final EctPathCheck pathCheck;
    private final Rack rack;
    private final TailLossProbe probe;
    private final ProportionalRateReduction reduction;
    private final SpuriousLossDetector spurious;
    private final int segmentBytes;
    private final boolean sack;

    private Phase phase = Phase.OPEN;

    /** The episode, or the reduction for a mark, ends when this offset is acknowledged. */
    private long recoveryPoint;

    private long timeoutDeadlineNanos = Endpoint.NEVER;
    private int timeoutsInRow;

    /** Doublings of the timeout, which last until the round trip is measured again (RFC 6298 §5). */
    private int backoffs;

    private boolean owesOldest;

    /** Without SACK, each duplicate ACK stands for one segment that has left the network (RFC 6582). */
    private int duplicateAcks;

    LossRecovery(
            Scoreboard board, RttEstimator rtt, CongestionControl control, EctPathCheck pathCheck, Agreement agreed) {
        this.board = board;
        this.rtt = rtt;
        this.control = control;
        this.pathCheck = pathCheck;
        segmentBytes = agreed.segmentBytes();
        sack = agreed.sack();
        rack = new Rack(board, rtt);
        probe = new TailLossProbe(board, rtt);
        reduction = new ProportionalRateReduction(segmentBytes);
        spurious = new SpuriousLossDetector(agreed.timestamps());
    }

    long flightBytes() {
        return duplicateAcks == 0
                ? board.flightBytes()
                : Math.max(0, board.flightBytes() - (long) duplicateAcks * segmentBytes);
    }

    long windowBytes() {
        return reduction.isActive() ? reduction.windowBytes() : control.windowBytes();
    }

    boolean inFastRecovery() {
        return phase == Phase.FAST_RECOVERY;
    }

    boolean isOpen() {
        return phase == Phase.OPEN;
    }

    boolean isProbeDue() {
        return probe.isDue();
    }

    /** Whether a timeout calls for the oldest segment, whatever the window (RFC 6298 §5.4). */
    boolean owesOldest() {
        return owesOldest;
    }

    /** The peer answers but has no room, which it may keep up for ever (RFC 9293 §3.8.6.1). */
    void onWindowShut() {
        timeoutsInRow = Math.min(timeoutsInRow, 1);
    }

    int timeoutsInRow() {
        return timeoutsInRow;
    }

    long deadlineNanos() {
        return Math.min(timeoutDeadlineNanos, Math.min(probe.deadlineNanos(), rack.deadlineNanos()));
    }

    /** Whether nothing is lost, suspected, probed or being reduced. Only then may the other calm methods be called. */
    boolean isCalm() {
        return phase == Phase.OPEN
                && sack
                && board.sackedSegments() == 0
                && !board.hasLost()
                && !reduction.isActive()
                && timeoutsInRow == 0
                && backoffs == 0
                && !owesOldest
                && rack.isCalm()
                && probe.isCalm()
                && pathCheck.isCalm();
    }

    /** What is left of {@link #onAck} when the ACK covers whole first transmissions, in order. */
    void onCalmAck(long sentNanos, long nowNanos) {
        rack.onCalmDelivery(sentNanos, board.acknowledged(), nowNanos);
        if (board.isEmpty()) {
            timeoutDeadlineNanos = Endpoint.NEVER;
            probe.cancel();
        } else {
            timeoutDeadlineNanos = nowNanos + rtt.timeoutNanos();
            probe.arm(nowNanos, timeoutDeadlineNanos);
        }
    }

    /** New segments have joined others in flight. */
    void onCalmSend(long nowNanos) {
        probe.arm(nowNanos, timeoutDeadlineNanos);
    }

    long calmDeadlineNanos() {
        return Math.min(timeoutDeadlineNanos, probe.deadlineNanos());
    }

    void onNewSegment(int length, long nowNanos) {
        board.add(length, nowNanos);
        reduction.onSend(length);
        if (timeoutDeadlineNanos == Endpoint.NEVER) {
            restartTimeout(nowNanos);
        }
        if (probe.isDue()) {
            probe.onProbeSent(false, nowNanos);
        } else {
            scheduleProbe(nowNanos);
        }
    }

    void onRetransmit(long segment, int length, long nowNanos) {
        board.onRetransmit(segment, nowNanos);
        owesOldest = false;
        if (sack) {
            rack.onRetransmit(segment, nowNanos);
        }
        reduction.onSend(length);
        if (probe.isDue()) {
            probe.onProbeSent(true, nowNanos);
        } else {
            spurious.onRetransmit(nowNanos);
        }
        if (segment == board.first()) {
            restartTimeout(nowNanos);
        }
    }

    void onRttSample() {
        backoffs = 0;
        probe.onRttSample();
    }

    /** Takes a D-SACK that ends at the given offset. */
    void onDuplicateReport(long end) {
        rack.onDuplicateReport();
        if (spurious.onDuplicateReport(end)) {
            undo();
        }
    }

    /**
     * Takes an ACK that the scoreboard has already seen.
     *
     * @param advanced whether it acknowledged new data cumulatively
     * @param duplicate whether it is a duplicate ACK as RFC 5681 defines one, or carries a D-SACK
     */
    void onAck(TcpHeader ack, Delivery delivery, boolean advanced, boolean duplicate, long nowNanos) {
        rack.onDelivery(delivery, nowNanos);
        if (advanced) {
            timeoutsInRow = 0;
            owesOldest = false;
            // An echo too fine for the clock to measure still shows that the timeout is long enough.
            backoffs = ack.hasTimestamp ? 0 : backoffs;
            restartTimeout(nowNanos);
            if (phase != Phase.OPEN || reduction.isActive()) {
                onProgress(ack);
            }
        }
        if (probe.onAck(duplicate)) {
            spurious.stopWatching();
            control.onLoss(nowNanos, probe.probeSentNanos());
        }
        long deliveredBytes = delivery.bytes;
        boolean lost;
        if (sack) {
            lost = rack.detectLosses(nowNanos, phase != Phase.OPEN);
        } else {
            deliveredBytes += countDuplicate(delivery, advanced, duplicate);
            lost = markOldestLost(advanced);
        }
        if (lost && phase == Phase.OPEN) {
            enterFastRecovery(nowNanos, sack ? rack.lastLostSentNanos() : board.sentNanos(board.first()));
        }
        if (reduction.isActive()) {
            reduction.onAck(deliveredBytes, flightBytes(), control.windowBytes(), advanced && !lost);
        }
        if (advanced || board.sackedSegments() > 0) {
            scheduleProbe(nowNanos);
        }
    }

    /** The control has cut its window at once for a mark; spread the cut over the round, as Linux does. */
    void onWindowCut(long flightBeforeBytes, long deliveredBytes) {
        if (phase == Phase.OPEN && flightBytes() > control.windowBytes()) {
            spurious.stopWatching();
            recoveryPoint = board.sent();
            reduction.start(flightBeforeBytes);
            reduction.onAck(deliveredBytes, flightBytes(), control.windowBytes(), true);
        }
    }

    void onDeadline(long nowNanos) {
        if (nowNanos >= rack.deadlineNanos() && rack.detectLosses(nowNanos, phase != Phase.OPEN)) {
            if (phase == Phase.OPEN) {
                enterFastRecovery(nowNanos, rack.lastLostSentNanos());
            }
            if (reduction.isActive()) {
                reduction.onAck(segmentBytes, flightBytes(), control.windowBytes(), false);
            }
        }
        if (nowNanos >= probe.deadlineNanos()) {
            probe.expire();
            restartTimeout(nowNanos);
        } else if (nowNanos >= timeoutDeadlineNanos) {
            onTimeout(nowNanos);
        }
    }

    private void onProgress(TcpHeader ack) {
        boolean finished = board.acknowledged() >= recoveryPoint;
        // In fast recovery, one late original says nothing of the other holes, so the verdict waits for the end.
        if (phase != Phase.OPEN && (finished || phase == Phase.AFTER_TIMEOUT) && spurious.answersOriginal(ack)) {
            undo();
        } else if (finished) {
            if (phase != Phase.OPEN) {
                rack.onRecoveryEnd();
            }
            phase = Phase.OPEN;
            reduction.stop();
        }
    }

    private void undo() {
        if (phase != Phase.AFTER_TIMEOUT) {
            rack.onReordering();
        }
        phase = Phase.OPEN;
        reduction.stop();
        board.forgetLosses();
        rack.reconsider();
        pathCheck.onOriginalDelivered();
        control.onSpuriousLoss();
    }

    /** Returns the correction to the delivered bytes: duplicates count when they come, and not again later. */
    private long countDuplicate(Delivery delivery, boolean advanced, boolean duplicate) {
        int before = duplicateAcks;
        if (advanced) {
            duplicateAcks =
                    phase == Phase.FAST_RECOVERY ? Math.max(0, duplicateAcks - Math.max(0, delivery.packets - 1)) : 0;
        } else if (duplicate && duplicateAcks < board.limit() - board.first() - 1) {
            duplicateAcks++;
        }
        return (long) (duplicateAcks - before) * segmentBytes;
    }

    private boolean markOldestLost(boolean advanced) {
        boolean suspect = phase == Phase.OPEN
                ? duplicateAcks >= Rack.DUPLICATE_THRESHOLD
                : advanced && phase == Phase.FAST_RECOVERY;
        if (!suspect || board.isEmpty() || !board.isInFlight(board.first())) {
            return false;
        }
        board.markLost(board.first());
        return true;
    }

    private void enterFastRecovery(long nowNanos, long lostSentNanos) {
        phase = Phase.FAST_RECOVERY;
        recoveryPoint = board.sent();
        probe.cancel();
        spurious.startEpisode(board.acknowledged());
        pathCheck.onLossEpisode();
        control.onLoss(nowNanos, lostSentNanos);
        reduction.start(board.sent() - board.acknowledged());
    }

    private void onTimeout(long nowNanos) {
        boolean repeated = timeoutsInRow > 0;
        if (phase == Phase.OPEN) {
            spurious.startEpisode(board.acknowledged());
        }
        if (!repeated) {
            pathCheck.onLossEpisode();
        }
        pathCheck.onTimeout(repeated);
        phase = Phase.AFTER_TIMEOUT;
        recoveryPoint = board.sent();
        duplicateAcks = 0;
        probe.cancel();
        reduction.stop();
        rack.markLossesOnTimeout(nowNanos);
        control.onTimeout(nowNanos, repeated);
        timeoutsInRow++;
        backoffs++;
        owesOldest = true;
        restartTimeout(nowNanos);
    }

    private void restartTimeout(long nowNanos) {
        timeoutDeadlineNanos =
                board.isEmpty() ? Endpoint.NEVER : nowNanos + RttEstimator.backedOff(rtt.timeoutNanos(), backoffs);
    }

    private void scheduleProbe(long nowNanos) {
        if (sack && phase == Phase.OPEN) {
            probe.schedule(nowNanos, timeoutDeadlineNanos);
        }
    }
}
