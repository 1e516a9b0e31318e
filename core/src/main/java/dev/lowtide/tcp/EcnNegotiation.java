package dev.lowtide.tcp;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.reecn.ExtendedEcn;

/** Chooses the feedback scheme from the flags of the SYN and the SYN/ACK (AccECN §3.1, RFC 3168 §6.1.1, re-ECN §6.1.3). */
final class EcnNegotiation {
    private static final int CLASSIC_SYN = 0b011;
    private static final int CLASSIC_SYN_ACK = 0b001;
    private static final int RE_ECN_SYN_ACK = 0b010;
    private static final int ALL_FLAGS = 0b111;

    /** A SYN asks for ECN this often before it tries without (AccECN §3.1.4.1). */
    private static final int SYN_TRIES_WITH_ECN = 2;

    private final TcpConfig config;
    private final SeededRandom random;
    private final boolean audits;

    EcnNegotiation(TcpConfig config, SeededRandom random, boolean audits) {
        this.config = config;
        this.random = random;
        this.audits = audits;
    }

    /** The SYN itself stays Not-ECT: ECT(1) must wait until accurate feedback is certain (RFC 9331 §4.2). */
    void stampSyn(Packet out, int tries) {
        if (tries < SYN_TRIES_WITH_ECN) {
            if (config.feedback().isReEcn()) {
                ExtendedEcn.FNE.writeTo(out);
            }
            out.tcp.setAce(
                    switch (config.feedback()) {
                        case NONE -> 0;
                        case RFC3168 -> CLASSIC_SYN;
                        case ACCECN, RE_ECN, RE_ECN_COMPATIBLE -> ALL_FLAGS;
                    });
        }
    }

    /** The server's choice. Combinations that are not defined ask for Accurate ECN (§3.1.3). */
    EcnFeedback answerSyn(Packet syn, int segmentBytes) {
        int flags = syn.tcp.ace();
        if (config.feedback().isReEcn()) {
            return reEcn(flags == ALL_FLAGS, flags == CLASSIC_SYN, segmentBytes);
        }
        if (config.feedback() == FeedbackScheme.ACCECN && flags != 0 && flags != CLASSIC_SYN) {
            return accurate(segmentBytes);
        }
        return config.feedback() != FeedbackScheme.NONE && (flags & CLASSIC_SYN) == CLASSIC_SYN
                ? classic(segmentBytes)
                : new EcnFeedback();
    }

    /** The client's choice, after it has sent {@code syns} SYNs. */
    EcnFeedback readSynAck(Packet synAck, int segmentBytes, int syns) {
        EcnFeedback feedback = readSynAck(synAck, segmentBytes);
        if (syns > SYN_TRIES_WITH_ECN && feedback.scheme() == FeedbackScheme.RFC3168) {
            feedback.fail(EcnFault.BLOCKED); // RFC 3168 §6.1.1: no ECT after a SYN without ECN
        }
        return feedback;
    }

    /** A server that merely reflects the flags supports nothing (Table 2). */
    private EcnFeedback readSynAck(Packet synAck, int segmentBytes) {
        int flags = synAck.tcp.ace();
        return switch (config.feedback()) {
            case NONE -> new EcnFeedback();
            case RE_ECN, RE_ECN_COMPATIBLE ->
                reEcn((flags & CLASSIC_SYN) == RE_ECN_SYN_ACK, (flags & CLASSIC_SYN) == CLASSIC_SYN_ACK, segmentBytes);
            case RFC3168 -> (flags & CLASSIC_SYN) == CLASSIC_SYN_ACK ? classic(segmentBytes) : new EcnFeedback();
            case ACCECN ->
                flags == 0 || flags == ALL_FLAGS
                        ? new EcnFeedback()
                        : flags == CLASSIC_SYN_ACK ? classic(segmentBytes) : accurate(segmentBytes);
        };
    }

    /** Whether a repeated SYN asks for the other kind of ECN, which calls for a reset (§3.1.5). */
    boolean contradicts(int firstFlags, int repeatedFlags) {
        return config.feedback() == FeedbackScheme.ACCECN
                && firstFlags != 0
                && repeatedFlags != 0
                && (firstFlags == CLASSIC_SYN) != (repeatedFlags == CLASSIC_SYN);
    }

    /** Re-ECN's Table 5. A peer without re-ECN cannot report a marked SYN, so the window starts at one (§5.4). */
    private EcnFeedback reEcn(boolean peerHasReEcn, boolean peerHasEcn, int segmentBytes) {
        if (peerHasReEcn) {
            return new ReEcnFeedback(segmentBytes, suppressor(), config.conduct());
        }
        if (peerHasEcn) {
            return new CompatibleReEcnFeedback(segmentBytes, suppressor(), config.conduct());
        }
        return new EcnFeedback() {
            @Override
            int initialWindowSegments() {
                return 1;
            }
        };
    }

    private EcnFeedback classic(int segmentBytes) {
        return new ClassicFeedback(segmentBytes, suppressor());
    }

    private EcnFeedback accurate(int segmentBytes) {
        return new AccurateFeedback(segmentBytes, suppressor(), audits ? new FeedbackAudit(random) : null);
    }

    private MarkSuppressor suppressor() {
        return new MarkSuppressor(config.suppressedShare(), random);
    }
}
