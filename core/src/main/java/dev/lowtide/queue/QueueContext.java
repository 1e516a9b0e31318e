package dev.lowtide.queue;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;

/**
 * What a link gives its queue discipline.
 *
 * @param mtuBytes the largest packet, with the link's overhead
 * @param random the discipline's own generator
 * @param listener who hears of marks and drops
 */
public record QueueContext(int mtuBytes, SeededRandom random, QueueListener listener) {
    /** Drops a packet, which the discipline must not touch again. */
    public void drop(Packet packet, DropReason reason) {
        listener.onDrop(packet, reason);
    }

    /** Sets CE, or returns false if the packet is not ECN-capable. */
    public boolean mark(Packet packet) {
        if (packet.ecn == Ecn.ECT0 || packet.ecn == Ecn.ECT1) {
            packet.ecn = Ecn.CE;
            listener.onMark(packet);
        }
        return packet.ecn == Ecn.CE;
    }

    /** Signals congestion: marks if allowed and possible, otherwise drops. Returns whether the packet survives. */
    public boolean signal(Packet packet, boolean mayMark) {
        if (mayMark && mark(packet)) {
            return true;
        }
        drop(packet, DropReason.CONGESTION);
        return false;
    }
}
