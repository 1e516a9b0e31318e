package dev.lowtide.tcp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/**
 * The prediction of an end that only sends, while loss recovery is calm: pure ACKs arrive that cover whole segments,
 * and full segments leave. Those of one burst share one decision, as with segmentation offload.
 */
final class PredictedAcks extends Prediction {
    private static final int TCP_HEADER_BYTES = 20;

    private final Connection connection;
    private final Sender sender;
    private final Scoreboard board;
    private final SendBuffer buffer;
    private final int segmentBytes;
    private final int packetBytes;

    /** False once a predicted ACK has led to something else, such as a reduction for a mark. */
    private boolean holds;

    private int peerSequence;
    private int window;

    /** When the last burst took all that could go, unless something has happened since. */
    private long decidedNanos;

    private int burstLeft;
    private Ecn codepoint = Ecn.NOT_ECT;

    PredictedAcks(Connection connection) {
        super(connection);
        this.connection = connection;
        sender = connection.sender;
        board = sender.board;
        buffer = sender.buffer;
        segmentBytes = connection.agreed.segmentBytes();
        packetBytes = connection.flow.ipHeaderBytes()
                + TCP_HEADER_BYTES
                + (timestamps.enabled() ? Timestamps.OPTION_BYTES : 0)
                + segmentBytes;
    }

    /** Begins after a pure ACK that set the peer's window, while our receiver is settled. */
    void begin(TcpHeader last) {
        holds = true;
        peerWindow = last.window;
        peerSequence = last.sequence;
        window = connection.receiver.windowField();
        forgetBurst();
    }

    private void forgetBurst() {
        burstLeft = 0;
        decidedNanos = Endpoint.NEVER;
    }

    /** The pacer's deadline calls only for a poll. */
    @Override
    boolean onDeadline(long nowNanos) {
        return holds && nowNanos < sender.recovery.calmDeadlineNanos();
    }

    @Override
    boolean survives() {
        forgetBurst();
        return sender.recovery.isCalm() && connection.receiver.isSettled();
    }

    @Override
    boolean receive(Packet packet, long nowNanos) {
        TcpHeader header = packet.tcp;
        long before = board.acknowledged();
        int advance = header.acknowledgment - ourZero - (int) before;
        long ack = before + advance;
        if (!holds
                || header.sequence != peerSequence
                || packet.payloadBytes != 0
                || advance <= 0
                || ack > board.sent()
                || ack > buffer.written()
                || !fits(header, nowNanos)) {
            return false;
        }
        int segments = board.plainSegmentsUpTo(ack);
        if (segments == 0) {
            return false;
        }
        forgetBurst();
        timestamps.remember(header, nowNanos);
        if (feedback.onArrival(packet, false)) {
            connection.receiver.ackNow();
            holds = false;
        }
        if (!sender.onCalmAck(header, ack, segments, nowNanos)) {
            holds = false;
        }
        return true;
    }

    @Override
    boolean poll(Packet out, long nowNanos) {
        if (burstLeft == 0) {
            if (nowNanos == decidedNanos) {
                return false;
            }
            int segments = holds ? sender.admitCalmBurst(nowNanos) : Sender.UNDECIDED;
            if (segments <= 0) {
                return segments == Sender.UNDECIDED && connection.poll(out, nowNanos);
            }
            burstLeft = segments;
            decidedNanos = nowNanos;
            codepoint = sender.codepoint(SegmentKind.NEW_DATA);
        }
        write(out, nowNanos);
        if (--burstLeft == 0) {
            sender.recovery.onCalmSend(nowNanos);
        }
        return true;
    }

    private void write(Packet out, long nowNanos) {
        long start = board.sent();
        board.add(segmentBytes, nowNanos);
        TcpHeader header = out.tcp;
        address(out, codepoint);
        header.sequence = ourZero + (int) start;
        header.acknowledgment = peerSequence;
        header.window = window;
        timestamps.stamp(header, nowNanos);
        buffer.fill(out, start, segmentBytes);
        out.ipBytes = packetBytes;
        feedback.stamp(out, SegmentKind.NEW_DATA, start + segmentBytes, 0);
    }

    @Override
    long deadlineNanos() {
        return holds ? sender.calmDeadlineNanos() : connection.deadlineNanos();
    }
}
