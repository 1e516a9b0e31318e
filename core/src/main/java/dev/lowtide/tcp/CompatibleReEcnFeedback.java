package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.Conduct;
import dev.lowtide.reecn.ExtendedEcn;
import dev.lowtide.reecn.ReEcho;

/** Re-ECN's RECN-Co mode: the feedback is RFC 3168's, and the sender re-echoes what it can infer (re-ECN §6.1.2). */
final class CompatibleReEcnFeedback extends ClassicFeedback {
    private final ReEcho books;
    private boolean echoed;

    CompatibleReEcnFeedback(int segmentBytes, MarkSuppressor suppressor, Conduct conduct) {
        super(segmentBytes, suppressor);
        books = conduct.newBooks();
    }

    @Override
    FeedbackScheme scheme() {
        return FeedbackScheme.RE_ECN_COMPATIBLE;
    }

    @Override
    int initialWindowSegments() {
        return 1;
    }

    @Override
    void stampSynAck(Packet out, int tries) {
        super.stampSynAck(out, tries);
        ExtendedEcn.FNE.writeTo(out);
    }

    @Override
    void declare(Packet out, SegmentKind kind, long nowNanos) {
        ReEcnFeedback.declare(books, out, kind, nowNanos);
    }

    /** ECE that turns on is a mark. So is ECE that outlasts the CWR that answered it, though it never turned off. */
    @Override
    void onAck(TcpHeader ack, AckSample sample, Scoreboard board, boolean open) {
        super.onAck(ack, sample, board, open);
        boolean echoes = ack.has(TcpHeader.ECE);
        boolean marked = echoes && (!echoed || sample.markedPackets > 0);
        echoed = echoes;
        int admitted = books.onFeedback(sample.deliveredPackets, marked ? 1 : 0);
        if (admitted == 0) {
            sample.markedPackets = 0;
            sample.markedBytes = 0;
        }
    }
}
