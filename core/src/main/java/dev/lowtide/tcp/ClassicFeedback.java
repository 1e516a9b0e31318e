package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/** ECN feedback by the ECE and CWR flags: one signal per window (RFC 3168 §6.1). */
class ClassicFeedback extends EcnFeedback {
    private final int segmentBytes;
    private final MarkSuppressor suppressor;
    private boolean echoing;
    private boolean owesCwr;

    /** ECE is old news until data beyond this offset is acknowledged. */
    private long answeredUntil;

    ClassicFeedback(int segmentBytes, MarkSuppressor suppressor) {
        this.segmentBytes = segmentBytes;
        this.suppressor = suppressor;
    }

    @Override
    FeedbackScheme scheme() {
        return FeedbackScheme.RFC3168;
    }

    @Override
    Feedback strength() {
        return Feedback.CLASSIC;
    }

    @Override
    void onSyn(Packet syn) {
        if (syn.tcp.ace() == 0) {
            fail(EcnFault.BLOCKED); // §6.1.1: the client has given up on ECN
        }
    }

    @Override
    void stampSynAck(Packet out, int tries) {
        out.tcp.flags |= TcpHeader.ECE;
    }

    /** Like Linux, it acknowledges a new mark and a CWR at once: the sender's window may be too small to wait. */
    @Override
    boolean onArrival(Packet packet, boolean holdsUnacknowledgedData) {
        boolean reduced = packet.tcp.has(TcpHeader.CWR);
        echoing &= !reduced;
        boolean fresh = packet.ecn == Ecn.CE && !suppressor.hides() && !echoing;
        echoing |= fresh;
        return (fresh || reduced) && packet.payloadBytes > 0;
    }

    @Override
    void stamp(Packet out, SegmentKind kind, long sentOffset, int optionRoomBytes) {
        if (echoing) {
            out.tcp.flags |= TcpHeader.ECE;
        }
        if (owesCwr && kind == SegmentKind.NEW_DATA) {
            out.tcp.flags |= TcpHeader.CWR;
            owesCwr = false;
        }
    }

    @Override
    void onAck(TcpHeader ack, AckSample sample, Scoreboard board, boolean open) {
        if (ack.has(TcpHeader.ECE) && board.acknowledged() > answeredUntil) {
            answeredUntil = board.sent();
            owesCwr = true;
            sample.markedPackets = 1;
            sample.markedBytes = segmentBytes;
        }
    }
}
