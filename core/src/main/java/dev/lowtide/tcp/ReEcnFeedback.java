package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.Caution;
import dev.lowtide.reecn.Conduct;
import dev.lowtide.reecn.EchoCounter;
import dev.lowtide.reecn.ExtendedEcn;
import dev.lowtide.reecn.ReEcho;
import org.jspecify.annotations.Nullable;

/** Re-ECN's RECN mode: the receiver repeats its count of marks, and the sender re-echoes each (re-ECN §6.1.1). */
final class ReEcnFeedback extends EcnFeedback {
    /** RFC 3390's initial window is this many bytes, but from two to four segments. */
    private static final int INITIAL_WINDOW_BYTES = 4380;

    private final int segmentBytes;
    private final MarkSuppressor suppressor;
    private final Caution caution;
    private final ReEcho books;
    private final EchoCounter echoed = new EchoCounter();

    /** The draft's R.ECC. */
    private int arrivedMarks;

    private boolean synAckArrived;

    ReEcnFeedback(int segmentBytes, MarkSuppressor suppressor, Conduct conduct) {
        this.segmentBytes = segmentBytes;
        this.suppressor = suppressor;
        caution = conduct.caution();
        books = conduct.newBooks();
    }

    /** Only new data is re-ECN-capable (§6.1.5). Each retransmission stands for the loss that it repairs. */
    static void declare(ReEcho books, Packet out, SegmentKind kind, long nowNanos) {
        if (kind == SegmentKind.NEW_DATA) {
            books.next(out.payloadBytes, nowNanos).writeTo(out);
        } else if (kind == SegmentKind.RETRANSMISSION) {
            books.onLoss(1);
        }
        if (out.tcp.has(TcpHeader.FIN)) {
            books.finish();
        }
    }

    @Override
    FeedbackScheme scheme() {
        return FeedbackScheme.RE_ECN;
    }

    @Override
    Feedback strength() {
        return Feedback.ACCURATE;
    }

    /** Two FNE packets cover RFC 3390's window and no more (§6.1.4); a marked handshake leaves one segment (§5.4). */
    @Override
    int initialWindowSegments() {
        if (books.owedPackets() > 0) {
            return 1;
        }
        return caution == Caution.ESTIMATE ? 0 : Math.max(2, Math.min(4, INITIAL_WINDOW_BYTES / segmentBytes));
    }

    @Override
    void onSyn(Packet syn) {
        count(syn);
    }

    @Override
    void stampSynAck(Packet out, int tries) {
        out.tcp.flags |= TcpHeader.CWR | (arrivedMarks > 0 ? TcpHeader.AE : 0);
        ExtendedEcn.FNE.writeTo(out);
    }

    @Override
    void onSynAck(Packet synAck) {
        count(synAck);
        if (!synAckArrived && synAck.tcp.has(TcpHeader.AE)) {
            echoed.onSynMarked();
            books.onFeedback(0, 1);
        }
        synAckArrived = true;
    }

    @Override
    void onHandshakeAck(Packet ack, @Nullable Ecn sent) {
        onIdleAck(ack.tcp, ack.tcp.has(TcpHeader.SYN));
    }

    /** A mark is acknowledged at once, so that the sender can pay for it soon. */
    @Override
    boolean onArrival(Packet packet, boolean holdsUnacknowledgedData) {
        return count(packet) && packet.payloadBytes > 0;
    }

    @Override
    void stamp(Packet out, SegmentKind kind, long sentOffset, int optionRoomBytes) {
        out.tcp.setAce(arrivedMarks);
    }

    @Override
    void declare(Packet out, SegmentKind kind, long nowNanos) {
        declare(books, out, kind, nowNanos);
    }

    @Override
    void onAck(TcpHeader ack, AckSample sample, Scoreboard board, boolean open) {
        sample.markedPackets =
                books.onFeedback(sample.deliveredPackets, echoed.onAck(ack.ace(), sample.deliveredPackets));
        sample.markedBytes = (long) sample.markedPackets * segmentBytes;
    }

    @Override
    void onIdleAck(TcpHeader ack, boolean superseded) {
        if (!superseded) {
            books.onFeedback(0, echoed.onAck(ack.ace(), 0));
        }
    }

    private boolean count(Packet packet) {
        boolean marked = packet.ecn == Ecn.CE && !suppressor.hides();
        arrivedMarks += marked ? 1 : 0;
        return marked;
    }
}
