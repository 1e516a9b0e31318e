package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;

/** What a DualQ learns of a packet on arrival and keeps in {@link Packet#queueNotes}. */
final class Notes {
    /** The sender is taken to understand only loss. */
    static final int NOT_ECT = 0;

    /** The sender is taken to treat a mark like a loss (RFC 3168). */
    static final int CLASSIC_ECN = 1;

    /** The sender is taken to respond to each mark a little (RFC 9331 §4.3). */
    static final int SCALABLE = 2;

    /** A flag: the L queue was too short on arrival for its own marker to apply (RFC 9332 Appendix A.2, Th_len). */
    static final int SHORT_QUEUE = 4;

    private Notes() {}

    /** {@link #NOT_ECT}, {@link #CLASSIC_ECN} or {@link #SCALABLE}. */
    static int response(Packet packet) {
        return packet.queueNotes & 3;
    }
}
