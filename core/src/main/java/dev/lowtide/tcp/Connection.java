package dev.lowtide.tcp;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** A synchronized connection: checks each arriving segment (RFC 9293 §3.10.7.4, RFC 5961), and builds outgoing ones. */
final class Connection {
    /** Challenge ACKs are rate-limited per connection, as in Linux (RFC 5961 §7). */
    private static final long CHALLENGE_INTERVAL_NANOS = 500_000_000;

    final Sender sender;
    final Receiver receiver;
    final Agreement agreed;
    final FlowKey flow;
    final int dscp;

    private final Timestamps timestamps;
    private final EcnFeedback feedback;
    private long nextChallengeNanos = Long.MIN_VALUE;
    private boolean reset;
    private @Nullable PredictedData predictedData;
    private @Nullable PredictedAcks predictedAcks;

    Connection(Agreement agreed, FlowKey flow, int dscp, Sender sender, Receiver receiver) {
        this.flow = flow;
        this.dscp = dscp;
        this.agreed = agreed;
        this.sender = sender;
        this.receiver = receiver;
        timestamps = agreed.timestamps();
        feedback = agreed.feedback();
    }

    boolean wasReset() {
        return reset;
    }

    int nextSequence() {
        return agreed.ours().sequence(sender.sent());
    }

    void receive(Packet packet, long nowNanos) {
        TcpHeader header = packet.tcp;
        long expected = receiver.expected();
        long start = agreed.theirs().offset(header.sequence, expected);
        if ((header.flags & (TcpHeader.RST | TcpHeader.SYN | TcpHeader.ACK)) != TcpHeader.ACK) {
            receiveUnusual(packet, start, nowNanos);
            return;
        }
        int length = packet.payloadBytes + (header.flags & TcpHeader.FIN);
        // A shut window still takes the ACK field of a segment at its edge.
        boolean inWindow =
                start == expected || (start + length > expected && start <= Math.max(receiver.edge(), expected));
        if (!inWindow || timestamps.isStale(header, nowNanos)) {
            if (length == 0) {
                challenge(nowNanos);
            } else {
                sender.onRepeatedData(start);
                receiver.reportDuplicate(start, start < expected ? Math.min(start + length, expected) : start);
            }
            return;
        }
        long acknowledged = sender.acknowledged();
        long ack = agreed.ours().offset(header.acknowledgment, acknowledged);
        if (ack > sender.sent() || ack < acknowledged - sender.largestPeerWindowBytes()) {
            challenge(nowNanos);
            return;
        }
        if (start <= receiver.lastAckSent()) {
            timestamps.remember(header, nowNanos);
        }
        if (feedback.onArrival(packet, receiver.holdsUnacknowledgedData())) {
            receiver.ackNow();
        }
        sender.onAck(packet, start, ack, nowNanos);
        if (length > 0) {
            receiver.onSegment(packet, start, nowNanos);
        }
    }

    /** A prediction that more segments like the one just received will follow, if the connection is fit for one. */
    @Nullable
    Prediction predict(Packet last) {
        TcpHeader header = last.tcp;
        if (!Prediction.isPlain(header) || !(last.payloadBytes > 0 ? sender.isIdle() : sender.recovery.isCalm())) {
            return null;
        }
        long start = agreed.theirs().offset(header.sequence, receiver.inOrderBytes());
        if (!receiver.isOpen()
                || feedback.scheme().isReEcn()
                || !sender.peerWindow.wasOpenedBy(start, sender.acknowledged(), header.window)) {
            return null;
        }
        if (last.payloadBytes > 0) {
            predictedData = predictedData == null ? new PredictedData(this) : predictedData;
            predictedData.begin(header, start);
            return predictedData;
        }
        if (start != receiver.inOrderBytes() || !receiver.isSettled()) {
            return null;
        }
        predictedAcks = predictedAcks == null ? new PredictedAcks(this) : predictedAcks;
        predictedAcks.begin(header);
        return predictedAcks;
    }

    long deadlineNanos() {
        return sender.isIdle() ? receiver.deadlineNanos() : Math.min(sender.deadlineNanos(), receiver.deadlineNanos());
    }

    /** Fills a packet with the next segment, if there is one. */
    boolean poll(Packet out, long nowNanos) {
        if (!receiver.isAckDue() && sender.isIdle()) {
            return false;
        }
        Segments.clear(out, flow, dscp);
        boolean pureAckFirst =
                receiver.isAckDue() && (sender.isIdle() || receiver.hasSacks() || feedback.owesHandshakeAck());
        SegmentKind kind = pureAckFirst ? null : sender.poll(out, nowNanos);
        if (kind == null) {
            boolean probe = !pureAckFirst && sender.takeWindowProbe();
            if (!probe && !receiver.isAckDue()) {
                return false;
            }
            // Like Linux, it probes with an old sequence number, which the peer must answer.
            out.tcp.sequence = agreed.ours().sequence(probe ? sender.acknowledged() - 1 : sender.sent());
            kind = SegmentKind.CONTROL;
        }
        TcpHeader header = out.tcp;
        header.flags |= TcpHeader.ACK;
        timestamps.stamp(header, nowNanos);
        out.ecn = sender.codepoint(kind);
        feedback.declare(out, kind, nowNanos);
        int maxOptionBytes = agreed.maxOptionBytes(out.payloadBytes);
        feedback.stamp(out, kind, sender.sent(), maxOptionBytes - header.optionBytes());
        receiver.acknowledge(header, maxOptionBytes);
        out.ipBytes = out.ipHeaderBytes() + header.bytes() + out.payloadBytes;
        return true;
    }

    private void receiveUnusual(Packet packet, long start, long nowNanos) {
        TcpHeader header = packet.tcp;
        if (header.has(TcpHeader.RST)) {
            reset = start == receiver.expected();
            if (start > receiver.expected() && start < receiver.edge()) {
                challenge(nowNanos);
            }
        } else if (header.has(TcpHeader.SYN)) {
            // A repeated SYN/ACK means that our ACK was lost; once data has come, its encoding would mislead.
            if (start == -1 && header.has(TcpHeader.ACK) && receiver.expected() == 0 && sender.acknowledged() == 0) {
                timestamps.rememberIfFresh(header, nowNanos);
                feedback.onSynAck(packet);
                receiver.ackNow();
            } else {
                challenge(nowNanos);
            }
        }
    }

    private void challenge(long nowNanos) {
        if (nowNanos >= nextChallengeNanos) {
            nextChallengeNanos = nowNanos + CHALLENGE_INTERVAL_NANOS;
            receiver.ackNow();
        }
    }
}
