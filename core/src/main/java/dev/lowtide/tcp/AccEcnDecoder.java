package dev.lowtide.tcp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds a receiver's counters from Accurate ECN feedback, across wraps and lost ACKs (AccECN §3.2.2.5.2 and
 * Appendix A). It serves the data sender, and anyone who watches the ACKs go by.
 */
public final class AccEcnDecoder {
    public static final int KIND_ORDER_0 = 172;
    public static final int KIND_ORDER_1 = 174;

    static final int INITIAL_CE_PACKETS = 5;
    static final int FIELD_MASK = 0xffffff;

    /** The mean number of segments per ACK, in sixteenths, above which stretched ACKs are the norm (A.2.1). */
    private static final int USUAL_STRETCH_LIMIT = 4 * 16;

    private long cePackets = INITIAL_CE_PACKETS;
    private long ceBytes;
    private long ect0Bytes = 1;
    private long ect1Bytes = 1;
    private long cePacketsAtLastOption = INITIAL_CE_PACKETS;
    private int meanStretch;
    private boolean optionsIgnored;

    /** A decoder at the counters' initial values (§3.2.1). */
    public AccEcnDecoder() {}

    /** The ACE value by which a SYN/ACK, or its ACK, reports the codepoint that arrived (Tables 2 and 3). */
    public static int handshakeAce(Ecn arrived) {
        return switch (arrived) {
            case NOT_ECT -> 0b010;
            case ECT1 -> 0b011;
            case ECT0 -> 0b100;
            case CE -> 0b110;
        };
    }

    /** The codepoint that a handshake's ACE value reports, or null if it reports none. */
    public static @Nullable Ecn handshakeCodepoint(int ace) {
        return switch (ace) {
            case 0b010 -> Ecn.NOT_ECT;
            case 0b011 -> Ecn.ECT1;
            case 0b100 -> Ecn.ECT0;
            case 0b110 -> Ecn.CE;
            default -> null;
        };
    }

    /** Takes the option of a handshake segment; a zeroed counter means that options cannot be trusted (§3.2.3.2.4). */
    public void onHandshakeOption(TcpHeader header) {
        optionsIgnored |= header.ect0Bytes == 0 || header.ect1Bytes == 0;
    }

    /** The ACK of the SYN/ACK said that the SYN/ACK was marked (Table 4). */
    public void onSynAckMarked() {
        cePackets++;
        cePacketsAtLastOption++;
    }

    /** Whether the header has an option that this decoder believes. */
    public boolean trustsOption(TcpHeader header) {
        return header.accEcnKind != TcpHeader.ABSENT
                && !optionsIgnored
                && (header.ect0Bytes != TcpHeader.ABSENT || header.ect1Bytes != TcpHeader.ABSENT);
    }

    /**
     * Takes an ACK that no later one has superseded, and returns how many more packets were marked.
     *
     * @param segments how many segments it newly acknowledges
     * @param segmentBytes the payload of a full segment
     */
    public int onAck(TcpHeader ack, int segments, int segmentBytes) {
        int marks = (ack.ace() - (int) cePackets) & 7;
        if (trustsOption(ack)) {
            int newCeBytes = increase(ack.ceBytes, ceBytes);
            // After a long run of ACKs without the option, a large step is real.
            long explainedBytes = (cePackets - cePacketsAtLastOption + segments) * segmentBytes;
            if (newCeBytes > FIELD_MASK / 2 && explainedBytes < FIELD_MASK / 4) {
                return 0; // the counter went back, so this ACK was overtaken
            }
            // The bytes say how often the 3-bit counter wrapped: no segment is larger than a full one.
            long missingBytes = newCeBytes - (cePackets + marks - cePacketsAtLastOption) * segmentBytes;
            if (missingBytes > 0 && segments > marks) {
                marks += 8 * (int) ((missingBytes + 8L * segmentBytes - 1) / (8L * segmentBytes));
            }
            ceBytes += newCeBytes;
            ect0Bytes += increase(ack.ect0Bytes, ect0Bytes);
            ect1Bytes += increase(ack.ect1Bytes, ect1Bytes);
            cePacketsAtLastOption = cePackets + marks;
        } else if (segments > marks && meanStretch < USUAL_STRETCH_LIMIT) {
            marks = segments - ((segments - marks) & 7);
        }
        meanStretch += (16 * Math.min(segments, 64) - meanStretch) >> 3;
        cePackets += marks;
        return marks;
    }

    public long cePackets() {
        return cePackets - INITIAL_CE_PACKETS;
    }

    public long ceBytes() {
        return ceBytes;
    }

    public long ect0Bytes() {
        return ect0Bytes - 1;
    }

    public long ect1Bytes() {
        return ect1Bytes - 1;
    }

    private static int increase(int field, long counter) {
        return field == TcpHeader.ABSENT ? 0 : (field - (int) counter) & FIELD_MASK;
    }
}
