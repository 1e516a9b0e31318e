package dev.lowtide.capture.audit;

import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.EchoCounter;
import dev.lowtide.tcp.AccEcnDecoder;

/** The marks that Accurate ECN or re-ECN told one TCP sender of, read with the sender's own decoders. */
final class CounterFeedback {
    private static final int FIELD_MASK = 0xffffff;
    private static final int FIRST_ACE = 5;

    private final AccEcnDecoder accurate = new AccEcnDecoder();
    private final EchoCounter echo = new EchoCounter();

    /** Where the counters stood when the capture began, above their initial values. */
    private int aceOffset;

    private int ceBytesOffset;
    private boolean awaitsAce;
    private boolean awaitsOption;
    private final boolean joinedLate;
    private boolean optionsZeroed;
    private boolean sawOption;
    private double markedShare;

    CounterFeedback(boolean joinedLate) {
        this.joinedLate = joinedLate;
        awaitsAce = joinedLate;
        awaitsOption = joinedLate;
    }

    /** Says whether the option was zeroed. Only EE0B can show that, since early drafts began EE1B at 0 (§3.2.3.2.4). */
    boolean onHandshakeOption(TcpHeader header) {
        boolean zeroed = header.ect0Bytes == 0 && header.ceBytes <= 0 && header.ect1Bytes <= 0;
        optionsZeroed |= zeroed;
        sawOption |= header.accEcnKind != TcpHeader.ABSENT;
        return zeroed;
    }

    void onHandshakeMarked() {
        accurate.onSynAckMarked();
        echo.onSynMarked();
    }

    /** Returns the new marks in an Accurate ECN ACK, whose counters it may rewrite. */
    int onAccurateAck(TcpHeader ack, int segments, int segmentBytes) {
        if (optionsZeroed) {
            ack.clearAccEcnOption();
        }
        if (awaitsAce) {
            awaitsAce = false;
            aceOffset = ack.ace() - FIRST_ACE;
        }
        ack.setAce(ack.ace() - aceOffset);
        boolean hasBytes = ack.ceBytes != TcpHeader.ABSENT;
        sawOption |= ack.accEcnKind != TcpHeader.ABSENT;
        if (hasBytes) {
            if (awaitsOption) {
                ceBytesOffset = ack.ceBytes;
            }
            awaitsOption = false;
            ack.ceBytes = (ack.ceBytes - ceBytesOffset) & FIELD_MASK;
        }
        return note(accurate.onAck(ack, hasBytes ? segments : likelyLimit(segments), segmentBytes), segments);
    }

    int onEchoAck(TcpHeader ack, int segments) {
        if (awaitsAce) {
            awaitsAce = false;
            aceOffset = ack.ace();
        }
        return note(echo.onAck((ack.ace() - aceOffset) & 7, segments == 0 ? 0 : likelyLimit(segments)), segments);
    }

    /**
     * After a gap in the ACKs a sender assumes the most wraps that fit, to be safe. An audit wants the likeliest count,
     * so it offers the decoder only as many segments as lead to the count nearest the recent share of marks.
     */
    private int likelyLimit(int segments) {
        return (int) Math.min(segments, Math.round(markedShare * segments) + 4);
    }

    private int note(int marks, int segments) {
        if (segments > 0) {
            markedShare += (Math.min(1, (double) marks / segments) - markedShare) * Math.min(0.5, segments / 16.0);
        }
        return marks;
    }

    boolean hasBytes() {
        return sawOption && !optionsZeroed;
    }

    long ceBytes() {
        return accurate.ceBytes();
    }

    /** The bytes that the receiver counted as ECN-capable since the handshake, or -1 if the capture began later. */
    long capableBytes() {
        return joinedLate ? -1 : accurate.ect0Bytes() + accurate.ect1Bytes() + accurate.ceBytes();
    }
}
