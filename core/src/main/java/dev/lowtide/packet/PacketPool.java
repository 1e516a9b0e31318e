package dev.lowtide.packet;

import org.jspecify.annotations.Nullable;

/** Recycles packets, so that the steady state allocates none. Not thread-safe. */
public final class PacketPool {
    private @Nullable Packet free;
    private long inUse;

    /** An empty pool, which grows to the most packets ever in use. */
    public PacketPool() {}

    /** A packet whose fields still hold its last use; the sender sets every one that it needs. */
    public Packet acquire() {
        inUse++;
        Packet packet = free;
        if (packet == null) {
            return new Packet();
        }
        free = packet.next;
        packet.next = null;
        return packet;
    }

    /** Takes back a packet that is on no list; the caller must not touch it again. */
    public void release(Packet packet) {
        inUse--;
        packet.next = free;
        free = packet;
    }

    /** Packets acquired and not yet released. */
    public long inUse() {
        return inUse;
    }
}
