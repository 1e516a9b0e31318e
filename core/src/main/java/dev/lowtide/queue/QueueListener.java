package dev.lowtide.queue;

import dev.lowtide.packet.Packet;

/** Told of what a queue discipline does to packets, at the moment that it does it. */
public interface QueueListener {
    /** The packet is dropped and now belongs to the listener. */
    void onDrop(Packet packet, DropReason reason);

    /** The packet's ECN field has just become CE. */
    void onMark(Packet packet);

    /**
     * An episode of overload is over (RFC 9332 §2.5.2.3).
     *
     * @param startNanos when it began
     * @param overloadedNanos how much of the time since then was spent in overload
     */
    default void onOverload(long startNanos, long overloadedNanos) {}
}
