package dev.lowtide.tcp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.TcpHeader;

/** The data receiver's counters of Accurate ECN, and their encoding in the ACE field and the option (AccECN §3.2). */
final class AccEcnEncoder {
    private int cePackets = AccEcnDecoder.INITIAL_CE_PACKETS;
    private int ceBytes;
    private int ect0Bytes = 1;
    private int ect1Bytes = 1;
    private boolean sawEct0;
    private boolean sawEct1;
    private boolean sawCeBytes;
    private boolean previousWasCe;
    private int marksSinceAck;

    /** A CE-marked SYN/ACK counts once, however often it comes (§3.2.2.2). */
    void onMarkedSynAck() {
        cePackets = Math.max(cePackets, AccEcnDecoder.INITIAL_CE_PACKETS + 1);
    }

    /** Counts a segment, and returns whether §3.2.2.5.1 asks for an ACK now. */
    boolean count(Ecn ecn, int payloadBytes, boolean holdsUnacknowledgedData) {
        boolean changed = !previousWasCe;
        previousWasCe = ecn == Ecn.CE;
        if (ecn == Ecn.ECT1) {
            ect1Bytes += payloadBytes;
            sawEct1 |= payloadBytes > 0;
        } else if (ecn == Ecn.ECT0) {
            ect0Bytes += payloadBytes;
            sawEct0 |= payloadBytes > 0;
        } else if (ecn == Ecn.CE) {
            cePackets++;
            ceBytes += payloadBytes;
            sawCeBytes |= payloadBytes > 0;
            return ++marksSinceAck >= (holdsUnacknowledgedData || payloadBytes > 0 ? 2 : 3)
                    || (changed && payloadBytes > 0);
        }
        return false;
    }

    /** The codepoint that a hidden mark is counted as. */
    Ecn usualCodepoint() {
        return sawEct0 ? Ecn.ECT0 : Ecn.ECT1;
    }

    void writeAce(TcpHeader out) {
        out.setAce(cePackets);
        marksSinceAck = 0;
    }

    /** Writes every counter that has ever changed, or nothing if they do not fit (§3.2.3.3). */
    void writeOption(TcpHeader out, int roomBytes, boolean allFields) {
        int fields = allFields || (sawEct0 && sawEct1) ? 3 : sawCeBytes ? 2 : 1;
        if (2 + 3 * fields > roomBytes) {
            return;
        }
        boolean ect0First = sawEct0 && !sawEct1;
        out.accEcnKind = ect0First ? AccEcnDecoder.KIND_ORDER_0 : AccEcnDecoder.KIND_ORDER_1;
        out.ect0Bytes = ect0First || fields == 3 ? ect0Bytes & AccEcnDecoder.FIELD_MASK : TcpHeader.ABSENT;
        out.ect1Bytes = !ect0First || fields == 3 ? ect1Bytes & AccEcnDecoder.FIELD_MASK : TcpHeader.ABSENT;
        out.ceBytes = fields >= 2 ? ceBytes & AccEcnDecoder.FIELD_MASK : TcpHeader.ABSENT;
    }
}
