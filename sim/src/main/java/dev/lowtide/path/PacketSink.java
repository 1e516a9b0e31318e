package dev.lowtide.path;

import dev.lowtide.packet.Packet;

/** Takes over packets. */
@FunctionalInterface
public interface PacketSink {
    void accept(Packet packet, long nowNanos);
}
