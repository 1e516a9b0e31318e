package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Accurate ECN on one connection: its part in the handshake, both counters, and the tests for a mangling path. */
final class AccurateFeedback extends EcnFeedback {
    /** This many ACKs in a row for ECN-capable segments that were counted as something else prove mangling. */
    private static final int UNCOUNTED_ACKS_LIMIT = 8;

    /** So do this many in a row that report marked bytes with an unchanged ACE field (§3.2.3.2.5). */
    private static final int STUCK_ACKS_LIMIT = 3;

    private final AccEcnEncoder encoder = new AccEcnEncoder();
    private final AccEcnDecoder decoder = new AccEcnDecoder();
    private final int segmentBytes;
    private final MarkSuppressor suppressor;
    private final @Nullable FeedbackAudit audit;

    /** The codepoint of the SYN or SYN/ACK, until it has been reported. */
    private @Nullable Ecn toReflect;

    private boolean sawSynAck;
    private boolean sack;
    private boolean sendsOptions = true;
    private boolean ignoresFeedback;
    private boolean sentData;
    private Ecn dataCodepoint = Ecn.NOT_ECT;
    private int uncountedAcks;
    private int stuckAcks;
    private boolean lastAckHadOption;

    /** Until the first feedback is read: how many packets other than new data might have been marked. */
    private int otherPacketsSent;

    private boolean readFeedback;

    private int newestTimestamp;

    AccurateFeedback(int segmentBytes, MarkSuppressor suppressor, @Nullable FeedbackAudit audit) {
        this.segmentBytes = segmentBytes;
        this.suppressor = suppressor;
        this.audit = audit;
    }

    @Override
    FeedbackScheme scheme() {
        return FeedbackScheme.ACCECN;
    }

    @Override
    Feedback strength() {
        return Feedback.ACCURATE;
    }

    /** An ACK that is lost to its codepoint would go unnoticed, so any trouble in the handshake rules ECN++ out. */
    @Override
    boolean allowsEctOnControl() {
        return sendsOptions;
    }

    @Override
    void onSyn(Packet syn) {
        toReflect = syn.ecn;
        sack = syn.tcp.sackPermitted;
        newestTimestamp = syn.tcp.timestamp;
        if (syn.tcp.ace() == 0) {
            fail(EcnFault.BLOCKED); // §3.1.5: the client may have given up on ECN
        }
    }

    /** §3.2.3.2.2: first the option goes, then the flags. */
    @Override
    void stampSynAck(Packet out, int tries) {
        sendsOptions = tries == 0;
        if (tries >= 2) {
            fail(EcnFault.BLOCKED);
            return;
        }
        out.tcp.setAce(AccEcnDecoder.handshakeAce(Objects.requireNonNullElse(toReflect, Ecn.NOT_ECT)));
        if (sendsOptions) {
            encoder.writeOption(out.tcp, TcpHeader.MAX_OPTION_BYTES - out.tcp.optionBytes(), true);
        }
    }

    @Override
    void onSynAck(Packet synAck) {
        sendsOptions &= !sawSynAck; // §3.2.3.2.2: our ACK may have been dropped for its option
        sawSynAck = true;
        toReflect = synAck.ecn;
        sack = synAck.tcp.sackPermitted;
        newestTimestamp = synAck.tcp.timestamp;
        if (synAck.ecn == Ecn.CE) {
            encoder.onMarkedSynAck();
        }
        decoder.onHandshakeOption(synAck.tcp);
        checkTransition(Ecn.NOT_ECT, synAck.tcp.ace());
    }

    @Override
    void onHandshakeAck(Packet ack, @Nullable Ecn sent) {
        toReflect = null;
        decoder.onHandshakeOption(ack.tcp);
        otherPacketsSent = sent == Ecn.NOT_ECT ? 0 : 1;
        if (ack.tcp.ace() == 0) {
            ignoresFeedback = true; // Table 4, note 1, and §3.2.2.4
            fail(EcnFault.MANGLED);
        }
        if (ack.payloadBytes > 0 || ack.tcp.sackBlocks() > 0 || ack.tcp.has(TcpHeader.FIN | TcpHeader.SYN)) {
            return;
        }
        if (AccEcnDecoder.handshakeCodepoint(ack.tcp.ace()) == Ecn.CE) {
            decoder.onSynAckMarked();
        }
        if (sent != null) {
            checkTransition(sent, ack.tcp.ace());
        }
    }

    @Override
    boolean owesHandshakeAck() {
        return toReflect != null;
    }

    @Override
    boolean onArrival(Packet packet, boolean holdsUnacknowledgedData) {
        Ecn ecn = packet.ecn == Ecn.CE && suppressor.hides() ? encoder.usualCodepoint() : packet.ecn;
        return encoder.count(ecn, packet.payloadBytes, holdsUnacknowledgedData);
    }

    @Override
    void stamp(Packet out, SegmentKind kind, long sentOffset, int optionRoomBytes) {
        boolean handshake = toReflect != null;
        if (toReflect != null) {
            out.tcp.setAce(AccEcnDecoder.handshakeAce(toReflect));
            toReflect = null;
        } else {
            encoder.writeAce(out.tcp);
        }
        if (sendsOptions && (out.payloadBytes == 0 || kind == SegmentKind.NEW_DATA)) {
            encoder.writeOption(out.tcp, optionRoomBytes, handshake);
        }
        if (kind == SegmentKind.NEW_DATA) {
            sentData = true;
            dataCodepoint = out.ecn;
            if (audit != null && out.ecn.isCapable() && audit.takes(sentOffset)) {
                out.ecn = Ecn.CE;
            }
        } else if (!readFeedback && out.ecn.isCapable()) {
            otherPacketsSent = Math.min(otherPacketsSent + 1, 8);
        }
    }

    @Override
    void onIdleAck(TcpHeader ack, boolean superseded) {
        // Until data is sent there is nothing to learn, and a repeated handshake ACK would be misread as a count.
        if (!superseded && sentData && isNewer(ack)) {
            decoder.onAck(ack, 0, segmentBytes);
        }
    }

    @Override
    void onAck(TcpHeader ack, AckSample sample, Scoreboard board, boolean open) {
        boolean newer = isNewer(ack);
        boolean overtaken = ack.hasTimestamp && ack.timestamp != newestTimestamp;
        // An ACK of nothing but the SYN may be a copy of the handshake's, whose ACE field is no count.
        boolean news = sample.deliveredBytes > 0 || (newer && board.acknowledged() > 0);
        if (ignoresFeedback || overtaken || !news) {
            if (audit != null && sample.deliveredBytes > 0) {
                audit.spoil();
            }
            return;
        }
        // Without SACK, any segment that was sent may have arrived.
        if (!readFeedback
                && ack.ace() == 0
                && (sack ? sample.deliveredPackets : board.limit()) + otherPacketsSent < 3) {
            ignoresFeedback = true; // §3.2.2.4: too few packets have arrived to take the counter from 5 to 0
            fail(EcnFault.MANGLED);
            return;
        }
        readFeedback = true;
        long ceBytes = decoder.ceBytes();
        long counted = countedAsSent();
        int marks = decoder.onAck(ack, sample.deliveredPackets, segmentBytes);
        sample.markedPackets = marks;
        sample.markedBytes = (long) marks * segmentBytes;
        boolean hasOption = decoder.trustsOption(ack);
        if (hasOption) {
            sample.markedBytes = Math.min(sample.markedBytes, decoder.ceBytes() - ceBytes);
            if (countedAsSent() > counted || !open || !dataCodepoint.isCapable()) {
                uncountedAcks = 0;
            } else if (sample.rttNanos > 0 && ++uncountedAcks >= UNCOUNTED_ACKS_LIMIT) {
                fail(EcnFault.MANGLED);
            }
            if (decoder.ceBytes() > ceBytes && lastAckHadOption) {
                boolean stuck = marks % 8 == 0
                        && decoder.ceBytes() - ceBytes < 8L * segmentBytes
                        && sample.deliveredPackets < 8;
                stuckAcks = stuck ? stuckAcks + 1 : 0;
                if (stuckAcks >= STUCK_ACKS_LIMIT) {
                    fail(EcnFault.MANGLED);
                }
            }
        }
        lastAckHadOption = hasOption;
        if (audit != null && !audit.passes(sample, board, open, hasOption, segmentBytes)) {
            fail(EcnFault.MARKS_HIDDEN);
        }
    }

    private boolean isNewer(TcpHeader ack) {
        boolean newer = ack.hasTimestamp && ack.timestamp - newestTimestamp > 0;
        if (newer) {
            newestTimestamp = ack.timestamp;
        }
        return newer;
    }

    /** The bytes that arrived with the codepoint that they were sent with, or marked. */
    private long countedAsSent() {
        return decoder.ceBytes() + (dataCodepoint == Ecn.ECT0 ? decoder.ect0Bytes() : decoder.ect1Bytes());
    }

    /** §3.2.2.3: Not-ECT must stay so, and ECT must not become Not-ECT. */
    private void checkTransition(Ecn sent, int ace) {
        Ecn arrived = AccEcnDecoder.handshakeCodepoint(ace);
        if (arrived != null && arrived.isCapable() != sent.isCapable()) {
            fail(EcnFault.MANGLED);
        }
    }
}
