package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Pacer;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** The sending half of a connection: chooses the next segment, and turns ACKs into samples for the control. */
final class Sender {
    static final int UNDECIDED = -1;

    final Scoreboard board = new Scoreboard();
    final PeerWindow peerWindow;
    final LossRecovery recovery;
    final SendBuffer buffer;

    private final Agreement agreed;
    private final CongestionControl control;
    private final EcnFeedback feedback;
    private final long maxBitsPerSecond;
    private final int segmentBytes;
    private final RttEstimator rtt = new RttEstimator();
    private final EctPathCheck pathCheck = new EctPathCheck();
    private final Pacer pacer = new Pacer();
    private final AckSample sample = new AckSample();
    private final AckReader reader;
    private final @Nullable SegmentBatcher batcher;

    private @Nullable EcnFault fault;
    private boolean waitsForPacer;
    private long lastSendNanos;
    private long retransmissions;
    private long marksFedBack;

    /** The data below these offsets was in flight when the window was last full, and when the data last ran out. */
    private long windowFullUntil;

    private long ranDryUntil;

    /** The end of the data when all of it was last found acknowledged. */
    private long idleAtOffset = -1;

    Sender(
            TcpConfig config,
            Agreement agreed,
            SendBuffer buffer,
            CongestionControl control,
            int peerWindowBytes,
            long handshakeRttNanos,
            boolean handshakeTimedOut,
            long nowNanos) {
        this.agreed = agreed;
        this.buffer = buffer;
        this.control = control;
        feedback = agreed.feedback();
        maxBitsPerSecond = config.maxBitsPerSecond();
        segmentBytes = agreed.segmentBytes();
        peerWindow = new PeerWindow(agreed.sendShift(), peerWindowBytes);
        recovery = new LossRecovery(board, rtt, control, pathCheck, agreed);
        reader = new AckReader(board, rtt, recovery, pathCheck, agreed);
        batcher = control.batchesSegments() && maxBitsPerSecond == 0
                ? new SegmentBatcher(board, rtt, segmentBytes)
                : null;
        lastSendNanos = nowNanos;
        if (handshakeRttNanos > 0) {
            rtt.add(handshakeRttNanos, nowNanos);
        } else if (handshakeTimedOut) {
            rtt.onHandshakeTimeout();
        }
        control.start(nowNanos, segmentBytes, handshakeRttNanos, feedback.strength());
        if (feedback.initialWindowSegments() > 0) {
            control.limitInitialWindow(feedback.initialWindowSegments());
        }
        checkEcn();
    }

    long acknowledged() {
        return board.acknowledged();
    }

    long sent() {
        return board.sent();
    }

    long largestPeerWindowBytes() {
        return peerWindow.largestBytes();
    }

    /** The FIN takes the one offset after the data. */
    boolean isFinAcknowledged() {
        return board.acknowledged() > buffer.written();
    }

    int unansweredTries() {
        return Math.max(recovery.timeoutsInRow(), peerWindow.unansweredProbes());
    }

    long retransmissions() {
        return retransmissions;
    }

    long marksFedBack() {
        return marksFedBack;
    }

    long smoothedRttNanos() {
        return rtt.smoothedNanos();
    }

    /** Returns the round trip of the last ACK once, and then 0. */
    long takeRttSample() {
        long rttNanos = sample.rttNanos;
        sample.rttNanos = 0;
        return rttNanos;
    }

    @Nullable
    EcnFault fault() {
        return fault;
    }

    /** Whether nothing is in flight or waits to be sent, as at the end that only receives. Then no timer runs. */
    boolean isIdle() {
        return idleAtOffset == buffer.written() && !buffer.isClosed();
    }

    long deadlineNanos() {
        return withPacer(Math.min(recovery.deadlineNanos(), peerWindow.probeDeadlineNanos()));
    }

    void onDeadline(long nowNanos) {
        waitsForPacer &= nowNanos < pacer.readyNanos();
        peerWindow.onDeadline(nowNanos);
        if (nowNanos >= recovery.deadlineNanos()) {
            recovery.onDeadline(nowNanos);
            checkEcn();
        }
    }

    /** The peer has sent data again that we had already acknowledged. */
    void onRepeatedData(long start) {
        pathCheck.onRepeatedData(start);
    }

    boolean takeWindowProbe() {
        return peerWindow.takeProbe();
    }

    /** The codepoint for a segment. Only ECN++ lets anything but new data be ECN-capable (RFC 3168 §6.1.4-6). */
    Ecn codepoint(SegmentKind kind) {
        boolean allowed = kind == SegmentKind.NEW_DATA
                || (feedback.allowsEctOnControl() && control.marksControlPackets() && !pathCheck.isSuspicious());
        // Without SACK, the ACKs that marked ACKs draw would pass for duplicates (AccECN §3.2.2.5.1).
        allowed &= kind != SegmentKind.CONTROL || (agreed.sack() && !pathCheck.losesAcks());
        return allowed && fault == null ? control.codepoint() : Ecn.NOT_ECT;
    }

    /** Writes the sequence number, payload and FIN of the next segment into a cleared packet, if one may go now. */
    @Nullable
    SegmentKind poll(Packet out, long nowNanos) {
        waitsForPacer = false;
        boolean probing = recovery.isProbeDue();
        long segment = board.nextLost();
        int length = segment == Scoreboard.NONE ? newSegmentLength(nowNanos) : 0;
        if (length == 0 && segment == Scoreboard.NONE) {
            if (!probing) {
                ranDryUntil = board.sent();
                idleAtOffset = board.isEmpty() && deadlineNanos() == Endpoint.NEVER ? ranDryUntil : -1;
                return null;
            }
            segment = board.limit() - 1;
        }
        long start = length > 0 ? board.sent() : board.start(segment);
        if (length == 0) {
            length = (int) (board.end(segment) - start);
        }
        if (!probing && !recovery.owesOldest() && !maySend(length, nowNanos)) {
            return null;
        }
        if (board.isEmpty()) {
            checkIdle(nowNanos);
        }
        out.tcp.sequence = agreed.ours().sequence(start);
        if (start == buffer.written()) {
            out.tcp.flags |= TcpHeader.FIN;
        } else {
            buffer.fill(out, start, length);
            out.tcp.flags |= start + length == buffer.written() ? TcpHeader.PSH : 0;
        }
        pace(board.sent(), length, nowNanos);
        if (segment == Scoreboard.NONE) {
            recovery.onNewSegment(length, nowNanos);
            return out.payloadBytes > 0 ? SegmentKind.NEW_DATA : SegmentKind.CONTROL;
        }
        recovery.onRetransmit(segment, length, nowNanos);
        retransmissions++;
        return SegmentKind.RETRANSMISSION;
    }

    /** Takes an acceptable ACK, whose own sequence number and acknowledgment are given as offsets. */
    void onAck(Packet packet, long sequence, long ack, long nowNanos) {
        TcpHeader header = packet.tcp;
        long before = board.acknowledged();
        boolean windowChanged = ack >= before && peerWindow.update(sequence, ack, header.window);
        if (board.isEmpty() && header.sackBlocks() == 0) {
            feedback.onIdleAck(header, ack < before);
        } else {
            onBusyAck(packet, ack, windowChanged, nowNanos);
        }
    }

    private void onBusyAck(Packet packet, long ack, boolean windowChanged, long nowNanos) {
        long before = board.acknowledged();
        if (peerWindow.edge() <= ack) {
            recovery.onWindowShut();
        }
        long flightBytes = recovery.flightBytes();
        reader.read(packet, ack, windowChanged, sample, nowNanos);
        report(packet.tcp, before, flightBytes, ack >= before, nowNanos);
    }

    /** Completes the sample with the ACK's feedback and hands it to the control. Returns whether it has marks. */
    private boolean report(TcpHeader header, long before, long flightBytes, boolean current, long nowNanos) {
        sample.nowNanos = nowNanos;
        sample.smoothedRttNanos = rtt.smoothedNanos();
        sample.flightBytes = flightBytes;
        sample.applicationLimited = before < ranDryUntil && before >= windowFullUntil;
        boolean followsMark = sample.markedPackets > 0;
        sample.markedPackets = 0;
        sample.markedBytes = 0;
        if (current) {
            feedback.onAck(header, sample, board, recovery.isOpen());
        }
        // Only the first mark of a run is acknowledged at once (AccECN §3.2.2.5.1).
        sample.maybeDelayed =
                sample.deliveredPackets == 1 && header.sackBlocks() == 0 && (sample.markedPackets == 0 || followsMark);
        checkEcn();
        if (sample.markedPackets > 0) {
            reportMarks();
            return true;
        }
        if (sample.deliveredBytes > 0) {
            control.onAck(sample);
        }
        return false;
    }

    private void reportMarks() {
        marksFedBack += sample.markedPackets;
        long windowBytes = control.windowBytes();
        control.onAck(sample);
        if (!control.spreadsDecrease() && control.windowBytes() < windowBytes) {
            recovery.onWindowCut(sample.flightBytes, sample.deliveredBytes);
        }
    }

    /** {@link #onAck} while recovery is calm, for an ACK that covers so many plain segments. Says if it stays calm. */
    boolean onCalmAck(TcpHeader header, long ack, int segments, long nowNanos) {
        long before = board.acknowledged();
        long sentNanos = board.acknowledgePlain(ack, segments);
        peerWindow.slide(ack);
        sample.deliveredBytes = ack - before;
        sample.deliveredPackets = segments;
        sample.sentNanos = sentNanos;
        sample.rttNanos = Math.max(1, nowNanos - sentNanos);
        sample.inRecovery = false;
        rtt.add(sample.rttNanos, nowNanos);
        recovery.onCalmAck(sentNanos, nowNanos);
        return !report(header, before, board.sent() - before, true, nowNanos) || recovery.isCalm();
    }

    /**
     * {@link #poll}'s decision while recovery is calm: how many full segments go now, or {@link #UNDECIDED} if
     * something other than the control may limit them.
     */
    int admitCalmBurst(long nowNanos) {
        long sent = board.sent();
        long windowBytes = control.windowBytes();
        long roomBytes = windowBytes - (sent - board.acknowledged());
        long reach = sent + Math.max(roomBytes, 0) + segmentBytes;
        if (reach >= buffer.written() || reach > peerWindow.edge() || board.isEmpty()) {
            return UNDECIDED;
        }
        waitsForPacer = false;
        int segments = 0;
        while (roomBytes >= segmentBytes && (batcher == null || batcher.admits(roomBytes, windowBytes, nowNanos))) {
            if (!pacer.allows(nowNanos)) {
                waitsForPacer = true;
                return segments;
            }
            boolean paced = pace(sent, segmentBytes, nowNanos);
            int more = paced || batcher == null ? 1 : 1 + batcher.admitRest(roomBytes - segmentBytes);
            segments += more;
            sent += (long) more * segmentBytes;
            roomBytes -= (long) more * segmentBytes;
        }
        windowFullUntil = sent;
        return segments;
    }

    long calmDeadlineNanos() {
        return withPacer(recovery.calmDeadlineNanos());
    }

    private long withPacer(long deadlineNanos) {
        return waitsForPacer ? Math.min(deadlineNanos, pacer.readyNanos()) : deadlineNanos;
    }

    /** The sequence space that a new segment would take now, or 0. A small window is used only when idle. */
    private int newSegmentLength(long nowNanos) {
        long unsent = buffer.written() - board.sent();
        if (unsent <= 0) {
            return unsent == 0 && buffer.isClosed() ? 1 : 0;
        }
        long wanted = Math.min(unsent, segmentBytes);
        long room = peerWindow.edge() - board.sent();
        if (room >= wanted) {
            return (int) wanted;
        }
        if (board.isEmpty() && room <= 0) {
            peerWindow.persist(nowNanos, rtt.timeoutNanos());
        }
        return board.isEmpty() ? (int) Math.max(room, 0) : 0;
    }

    private boolean maySend(int length, long nowNanos) {
        long flightBytes = recovery.flightBytes();
        long roomBytes = recovery.windowBytes() - flightBytes;
        if ((flightBytes > 0 && length > roomBytes) || waitsForBatch(roomBytes, nowNanos)) {
            windowFullUntil = board.sent();
            return false;
        }
        waitsForPacer = !pacer.allows(nowNanos);
        return !waitsForPacer;
    }

    private boolean waitsForBatch(long roomBytes, long nowNanos) {
        return batcher != null
                && recovery.isOpen()
                && buffer.written() - board.sent() > roomBytes
                && !batcher.admits(roomBytes, recovery.windowBytes(), nowNanos);
    }

    /** Returns whether the pacer counted the segment. */
    private boolean pace(long sentOffset, int length, long nowNanos) {
        long rate = control.pacingBitsPerSecond();
        if (maxBitsPerSecond > 0 && (rate == 0 || rate > maxBitsPerSecond)) {
            pacer.onSend(length, maxBitsPerSecond, 1, nowNanos);
            ranDryUntil = sentOffset + length;
        } else if (rate > 0) {
            pacer.onSend(length, rate, control.burstPackets(), nowNanos);
        }
        lastSendNanos = nowNanos;
        return rate > 0 || maxBitsPerSecond > 0;
    }

    /** A gap that the pacer made is no idleness. */
    private void checkIdle(long nowNanos) {
        long idleNanos = nowNanos - Math.max(lastSendNanos, pacer.readyNanos());
        if (idleNanos > rtt.timeoutNanos() && ranDryUntil == board.sent()) {
            control.onIdle(idleNanos, idleNanos / rtt.timeoutNanos());
        }
    }

    /** A re-ECN sanction looks just like a path that drops ECT, and turning into legacy traffic would dodge it. */
    private boolean mayGiveUpEcn() {
        return control.codepoint().isCapable() && !feedback.scheme().isReEcn();
    }

    private void checkEcn() {
        if (fault == null && (feedback.hasFailed() || (pathCheck.isBlocked() && mayGiveUpEcn()))) {
            fault = feedback.hasFailed() ? feedback.fault() : EcnFault.BLOCKED;
            control.onEcnFailure();
        }
    }
}
