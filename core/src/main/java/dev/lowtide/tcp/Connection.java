package dev.lowtide.tcp;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/** A synchronized connection: checks each arriving segment (RFC 9293 §3.10.7.4, RFC 5961), and builds outgoing ones. */
final class Connection {
    /** Challenge ACKs are rate-limited per connection, as in Linux (RFC 5961 §7). */
    private static final long CHALLENGE_INTERVAL_NANOS = 500_000_000;

    final Sender sender;
    final Receiver receiver;

    private final Agreement agreed;
    private final Timestamps timestamps;
    private final EcnFeedback feedback;
    private long nextChallengeNanos = Long.MIN_VALUE;
    private boolean reset;

    Connection(Agreement agreed, Sender sender, Receiver receiver) {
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

    boolean isSilent() {
        return !receiver.isAckDue() && sender.isIdle();
    }

    long deadlineNanos() {
        return sender.isIdle() ? receiver.deadlineNanos() : Math.min(sender.deadlineNanos(), receiver.deadlineNanos());
    }

    /** Fills a cleared packet with the next segment, if there is one. */
    boolean poll(Packet out, long nowNanos) {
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
        int always = timestamps.enabled() ? Timestamps.OPTION_BYTES : 0;
        int maxOptionBytes =
                Math.min(TcpHeader.MAX_OPTION_BYTES, (always + agreed.segmentBytes() - out.payloadBytes) & ~3);
        feedback.stamp(out, kind, sender.sent(), maxOptionBytes - header.optionBytes());
        receiver.acknowledge(header, maxOptionBytes - header.optionBytes());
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
