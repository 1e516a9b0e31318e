package dev.lowtide.udp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Packet;

/** An endpoint on a real socket, where a packet may have waited a while, and others may be waiting behind it. */
public interface DatagramEndpoint extends Endpoint {
    /** Handles a packet. Returns true if the driver may hand over the next waiting one before it polls. */
    boolean receive(Packet packet, long arrivalNanos, long nowNanos);

    @Override
    default void receive(Packet packet, long nowNanos) {
        receive(packet, nowNanos, nowNanos);
    }
}
