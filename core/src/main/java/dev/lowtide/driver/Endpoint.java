package dev.lowtide.driver;

import dev.lowtide.packet.Packet;

/**
 * One end of a transport, without clock or I/O. After each call that may change it, the driver polls until it has
 * nothing to send, then reads the next deadline. One thread at a time may use it.
 */
public interface Endpoint {
    /** The deadline of an endpoint that waits for nothing. */
    long NEVER = Long.MAX_VALUE;

    /** Handles an arriving packet, which stays the caller's. */
    void receive(Packet packet, long nowNanos);

    /** Writes the next packet to send into {@code out}, or returns false if there is none for now. */
    boolean pollTransmit(Packet out, long nowNanos);

    long nextDeadlineNanos();

    /** Handles whatever is due. An early call does no harm. */
    void onDeadline(long nowNanos);
}
