package dev.lowtide.path;

import dev.lowtide.packet.Packet;

/** Hears what the network does to packets, whichever link does it. */
public interface PacketFate {
    void onMark(Packet packet);

    /** The packet is lost, and now belongs to the listener. */
    void onDrop(Packet packet);
}
