package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** One scheme of ECN feedback, in both of its roles. This base is the scheme of a connection without ECN. */
class EcnFeedback {
    private @Nullable EcnFault fault;

    FeedbackScheme scheme() {
        return FeedbackScheme.NONE;
    }

    Feedback strength() {
        return Feedback.NONE;
    }

    /** Whether marks on control packets and retransmissions would be fed back (ECN++ §3.2). */
    boolean allowsEctOnControl() {
        return false;
    }

    /** The most segments that the first window may have, or 0 to leave that to the congestion control. */
    int initialWindowSegments() {
        return 0;
    }

    /** Lets re-ECN replace the codepoint of an outgoing segment with an extended one. */
    void declare(Packet out, SegmentKind kind, long nowNanos) {}

    /** Sets the ECN flags and options of a SYN/ACK that has already been sent {@code tries} times. */
    void stampSynAck(Packet out, int tries) {}

    /** The client takes a SYN/ACK, first or repeated, which the next pure ACK answers. */
    void onSynAck(Packet synAck) {}

    /** The server takes a SYN, first or repeated. */
    void onSyn(Packet syn) {}

    /** The server takes the segment that completes the handshake; {@code sent} is its SYN/ACK's codepoint, if known. */
    void onHandshakeAck(Packet ack, @Nullable Ecn sent) {}

    /** Whether a pure ACK must go before any data. */
    boolean owesHandshakeAck() {
        return false;
    }

    /** Takes an acceptable segment as its receiver, and returns whether it must be acknowledged at once. */
    boolean onArrival(Packet packet, boolean holdsUnacknowledgedData) {
        return false;
    }

    /**
     * Adds the feedback to an outgoing segment whose codepoint is set, and may change that codepoint.
     *
     * @param sentOffset SND.NXT, with this segment counted
     * @param optionRoomBytes how many bytes of options still fit
     */
    void stamp(Packet out, SegmentKind kind, long sentOffset, int optionRoomBytes) {}

    /**
     * Reads the feedback of an ACK into the sample, whose other fields are set.
     *
     * @param open whether no loss is being repaired
     */
    void onAck(TcpHeader ack, AckSample sample, Scoreboard board, boolean open) {}

    /** Reads the feedback of an ACK that arrives when nothing is outstanding. */
    void onIdleAck(TcpHeader ack, boolean superseded) {}

    final @Nullable EcnFault fault() {
        return fault;
    }

    final boolean hasFailed() {
        return fault != null;
    }

    final void fail(EcnFault cause) {
        if (fault == null) {
            fault = cause;
        }
    }
}
