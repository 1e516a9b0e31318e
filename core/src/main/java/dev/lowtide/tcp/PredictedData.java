package dev.lowtide.tcp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/** The prediction of an end that only receives: data arrives, in order or beyond a hole, and pure ACKs leave. */
final class PredictedData extends Prediction {
    private final Sender sender;
    private final Receiver receiver;
    private final int ipHeaderBytes;
    private final int maxOptionBytes;
    private final int optionRoomBytes;

    private long sentOffset;
    private int sequence;
    private Ecn codepoint = Ecn.NOT_ECT;

    /** The peer's window has yet to hear of the segments that repeated it. */
    private long highestStart;

    PredictedData(Connection connection) {
        super(connection);
        sender = connection.sender;
        receiver = connection.receiver;
        ipHeaderBytes = connection.flow.ipHeaderBytes();
        maxOptionBytes = connection.agreed.maxOptionBytes(0);
        optionRoomBytes = maxOptionBytes - (timestamps.enabled() ? Timestamps.UNPADDED_BYTES : 0);
    }

    /** Begins after a segment that started at this offset and set the peer's window, while the sender is idle. */
    void begin(TcpHeader last, long start) {
        peerWindow = last.window;
        highestStart = start;
        sentOffset = sender.sent();
        sequence = ourZero + (int) sentOffset;
        codepoint = sender.codepoint(SegmentKind.CONTROL);
    }

    @Override
    boolean survives() {
        return sender.isIdle();
    }

    @Override
    boolean onDeadline(long nowNanos) {
        receiver.onDeadline(nowNanos);
        return true;
    }

    @Override
    void end() {
        sender.peerWindow.update(highestStart, sentOffset, peerWindow);
    }

    @Override
    boolean receive(Packet packet, long nowNanos) {
        TcpHeader header = packet.tcp;
        long expected = receiver.inOrderBytes();
        int ahead = header.sequence - theirZero - (int) expected;
        long start = expected + ahead;
        if (header.acknowledgment != sequence
                || packet.payloadBytes == 0
                || (ahead != 0 && (ahead < 0 || start > receiver.edge()))
                || !fits(header, nowNanos)) {
            return false;
        }
        if (start <= receiver.lastAckSent()) {
            timestamps.remember(header, nowNanos);
        }
        if (feedback.onArrival(packet, receiver.holdsUnacknowledgedData())) {
            receiver.ackNow();
        }
        highestStart = Math.max(highestStart, start);
        feedback.onIdleAck(header, false);
        receiver.onData(packet, start, nowNanos);
        return true;
    }

    boolean isSilent() {
        return !receiver.isAckDue();
    }

    @Override
    boolean poll(Packet out, long nowNanos) {
        if (isSilent()) {
            return false;
        }
        writeAck(out, nowNanos);
        return true;
    }

    @Override
    long deadlineNanos() {
        return receiver.deadlineNanos();
    }

    private void writeAck(Packet out, long nowNanos) {
        TcpHeader header = out.tcp;
        address(out, codepoint);
        header.sequence = sequence;
        timestamps.stamp(header, nowNanos);
        feedback.stamp(out, SegmentKind.CONTROL, sentOffset, optionRoomBytes);
        receiver.acknowledge(header, maxOptionBytes);
        out.ipBytes = ipHeaderBytes + header.bytes();
    }
}
