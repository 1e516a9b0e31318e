package dev.lowtide.path;

import dev.lowtide.packet.Packet;
import dev.lowtide.reecn.Sanction;

/** Hears what the network does to packets, whichever link does it. */
public interface PacketFate {
    void onMark(Packet packet);

    /** The packet is lost, and now belongs to the listener. */
    void onDrop(Packet packet);

    /** A re-ECN policer or dropper has refused the packet; {@link #onDrop} follows. */
    default void onSanction(Packet packet, Sanction cause) {}

    /** Whose allowance the packet spends at a re-ECN policer. Unless the driver knows better, an address is a user. */
    default long userOf(Packet packet) {
        return 31 * packet.flow.source().high() + packet.flow.source().low();
    }
}
