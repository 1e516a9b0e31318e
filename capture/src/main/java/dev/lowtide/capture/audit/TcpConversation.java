package dev.lowtide.capture.audit;

import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.tcp.AccEcnDecoder;
import org.jspecify.annotations.Nullable;

/** Follows a TCP connection's handshake, judges it, and hands each segment to the two directions. */
final class TcpConversation {
    private static final int CLASSIC_SYN = 0b011;
    private static final int CLASSIC_SYN_ACK = 0b001;
    private static final int RE_ECN_SYN_ACK = 0b010;
    private static final int ALL_FLAGS = 0b111;

    private final boolean reEcnDomain;
    private @Nullable Flow client;
    private int clientSequence;
    private int serverSequence;
    private boolean answered;
    private boolean established;

    /** Sets of what the SYNs and SYN/ACKs had, since an answer may be to any of several. */
    private int synFlags;

    private int synCodepoints;
    private int synAckCodepoints;
    private boolean handshakeMarkCounted;

    TcpConversation(boolean reEcnDomain) {
        this.reEcnDomain = reEcnDomain;
    }

    void onSegment(Flow flow, Packet packet, Ecn ecn, AckSample sample) {
        TcpHeader tcp = packet.tcp;
        if (tcp.has(TcpHeader.RST)) {
            return;
        }
        boolean handshake = tcp.has(TcpHeader.SYN);
        if (!handshake) {
            flow.countFlags(tcp, ecn);
            handshake = onLaterSegment(flow, packet);
        } else if (tcp.has(TcpHeader.ACK)) {
            onSynAck(flow, tcp, ecn);
        } else {
            onSyn(flow, tcp, ecn);
        }
        if (tcp.has(TcpHeader.SYN)) {
            flow.reverse().track().onPeerSyn(tcp);
        }
        flow.track().onSegment(packet, ecn, sample.nowNanos);
        if (tcp.has(TcpHeader.ACK)) {
            flow.reverse().track().onAck(packet, handshake, flow.track(), sample);
        }
    }

    private void start(Flow opener, int sequence) {
        client = opener;
        clientSequence = sequence;
        answered = false;
        established = false;
        handshakeMarkCounted = false;
        synFlags = 0;
        synCodepoints = 0;
        synAckCodepoints = 0;
        opener.startTrack(false);
        opener.reverse().startTrack(false);
    }

    private void onSyn(Flow flow, TcpHeader syn, Ecn ecn) {
        if (client != flow || syn.sequence != clientSequence) {
            start(flow, syn.sequence);
        }
        if (syn.ace() == 0 && synFlags > 1 && !answered) {
            flow.handshakeFault(
                    Rule.ECN_SYN_UNANSWERED,
                    "the SYN that asked for ECN got no answer, and the client tried again without");
        }
        synFlags |= 1 << syn.ace();
        synCodepoints |= 1 << ecn.bits();
        if (!answered) {
            flow.agree(synFlags == 1 ? FeedbackKind.NONE : FeedbackKind.UNKNOWN);
        }
    }

    private void onSynAck(Flow server, TcpHeader synAck, Ecn ecn) {
        Flow opener = server.reverse();
        if (client != opener || (answered && synAck.sequence != serverSequence)) {
            start(opener, synAck.acknowledgment - 1);
        }
        synAckCodepoints |= 1 << ecn.bits();
        if (established) {
            return;
        }
        answered = true;
        serverSequence = synAck.sequence;
        int flags = synAck.ace();
        FeedbackKind kind = negotiated(flags);
        server.agree(kind);
        if (flags == ALL_FLAGS || (flags == CLASSIC_SYN && synFlags == 1 << CLASSIC_SYN)) {
            opener.handshakeFault(Rule.MANGLED_HANDSHAKE, "the SYN/ACK merely reflects the SYN's ECN flags");
        } else if (flags != 0 && kind == FeedbackKind.NONE) {
            opener.handshakeFault(
                    Rule.MANGLED_HANDSHAKE, "the SYN/ACK accepts ECN feedback that the SYN did not ask for");
        } else if (kind == FeedbackKind.ACCECN) {
            checkReflection(opener, "SYN", synCodepoints, flags);
            checkOption(opener, synAck);
        } else if (kind == FeedbackKind.RE_ECN && synAck.has(TcpHeader.AE)) {
            countHandshakeMark(opener);
        }
    }

    /** AccECN Table 2, re-ECN Table 5 and RFC 3168 §6.1.1. Without the SYN, the answer is believed. */
    private FeedbackKind negotiated(int flags) {
        boolean askedForCounts = synFlags == 0 || (synFlags & ~(1 | 1 << CLASSIC_SYN)) != 0;
        if (flags == 0 || flags == ALL_FLAGS || synFlags == 1) {
            return FeedbackKind.NONE;
        }
        if (flags == CLASSIC_SYN_ACK) {
            return FeedbackKind.RFC3168;
        }
        if (askedForCounts && !reEcnDomain) {
            return FeedbackKind.ACCECN;
        }
        if (askedForCounts && (flags & CLASSIC_SYN) == RE_ECN_SYN_ACK) {
            return FeedbackKind.RE_ECN;
        }
        return (flags & CLASSIC_SYN) == CLASSIC_SYN_ACK ? FeedbackKind.RFC3168 : FeedbackKind.NONE;
    }

    /** Says whether the segment is Accurate ECN's ACK of the SYN/ACK, whose flags are no count (§3.2.2.1). */
    private boolean onLaterSegment(Flow flow, Packet packet) {
        TcpHeader tcp = packet.tcp;
        if (flow.feedback() == FeedbackKind.UNKNOWN && (tcp.has(TcpHeader.AE) || tcp.accEcnKind != TcpHeader.ABSENT)) {
            flow.agree(reEcnDomain ? FeedbackKind.RE_ECN : FeedbackKind.ACCECN);
        }
        if (!answered || established) {
            return false;
        }
        boolean bare = flow == client
                && tcp.acknowledgment == serverSequence + 1
                && packet.payloadBytes == 0
                && tcp.sackBlocks() == 0
                && !tcp.has(TcpHeader.FIN);
        // The ACK is repeated for a repeated SYN/ACK; the initial count of 5 reflects no codepoint.
        if (!bare || flow.feedback() != FeedbackKind.ACCECN || tcp.ace() == 5) {
            established = true;
            return false;
        }
        Flow server = flow.reverse();
        if (tcp.ace() == 0) {
            server.handshakeFault(Rule.MANGLED_HANDSHAKE, "the ACK of the SYN/ACK has its ACE field zeroed");
        } else if (AccEcnDecoder.handshakeCodepoint(tcp.ace()) == Ecn.CE) {
            countHandshakeMark(server);
        }
        checkReflection(server, "SYN/ACK", synAckCodepoints, tcp.ace());
        checkOption(server, tcp);
        return true;
    }

    private void countHandshakeMark(Flow sender) {
        if (!handshakeMarkCounted) {
            handshakeMarkCounted = true;
            sender.track().counters.onHandshakeMarked();
            sender.onMarksFedBack(1);
        }
    }

    private static void checkOption(Flow sender, TcpHeader header) {
        if (sender.track().counters.onHandshakeOption(header)) {
            sender.handshakeFault(Rule.MANGLED_HANDSHAKE, "the first Accurate ECN option that came back is zeroed");
        } else if (sender.track().counters.hasBytes()) {
            sender.onCeBytesFedBack(0);
        }
    }

    /** A path may turn ECT into CE, and nothing else (AccECN §3.2.2.3). */
    private static void checkReflection(Flow sender, String segment, int seenCodepoints, int ace) {
        Ecn arrived = AccEcnDecoder.handshakeCodepoint(ace);
        if (arrived == null
                || seenCodepoints == 0
                || (seenCodepoints & (1 << arrived.bits())) != 0
                || (arrived == Ecn.CE && seenCodepoints > 1)) {
            return;
        }
        Ecn seen = Ecn.ofBits(Integer.numberOfTrailingZeros(seenCodepoints));
        sender.handshakeFault(
                Rule.MANGLED_HANDSHAKE,
                "the " + segment + " passed here as " + Names.of(seen) + " but arrived as " + Names.of(arrived));
    }
}
