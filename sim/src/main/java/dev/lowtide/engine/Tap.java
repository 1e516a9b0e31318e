package dev.lowtide.engine;

import dev.lowtide.packet.Packet;

/** Watches packets at the hosts and in tunnels, as a capture would. It must not keep or change them. */
public interface Tap {
    /** Where a packet is seen. */
    enum Point {
        SENDER_OUT,
        RECEIVER_IN,
        RECEIVER_OUT,
        SENDER_IN,
        /** With its outer header, either way, at the end of a tunnel that is nearer the receiver. */
        TUNNEL
    }

    void see(Point point, Packet packet, long nowNanos);
}
