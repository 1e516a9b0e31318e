package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.Arrays;

/**
 * Remembers the flows whose ECT packets have all been ECT(0), so that their CE packets can stay in order (RFC 9331
 * §5.3). A slot that has seen ECT(1) stays barred, so a collision can only give the standard's default, L4S.
 */
final class EctHistory {
    private static final int SLOTS = 1 << 14;

    private final FlowKey[] ect0Flows = new FlowKey[SLOTS];
    private final boolean[] sawEct1 = new boolean[SLOTS];
    private final long salt;

    EctHistory(long salt) {
        this.salt = salt;
        Arrays.fill(ect0Flows, FlowKey.NONE);
    }

    /** Takes note of a packet, and says whether it is a CE packet of a Classic flow. */
    boolean isClassicCe(Packet packet) {
        int slot = (int) packet.flow.hash(salt) & (SLOTS - 1);
        if (packet.ecn == Ecn.ECT1) {
            sawEct1[slot] = true;
        } else if (packet.ecn == Ecn.ECT0) {
            ect0Flows[slot] = packet.flow;
        }
        return packet.ecn == Ecn.CE
                && !sawEct1[slot]
                && !packet.flow.equals(FlowKey.NONE)
                && ect0Flows[slot].equals(packet.flow);
    }
}
