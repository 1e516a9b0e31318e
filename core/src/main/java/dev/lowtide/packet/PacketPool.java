package dev.lowtide.packet;

import java.util.Arrays;

/** Recycles packets, so that the steady state allocates none. Not thread-safe. */
public final class PacketPool {
    private Packet[] free = new Packet[16];
    private int freeCount;
    private long made;

    /** An empty pool, which grows to the most packets ever in use. */
    public PacketPool() {}

    /** A packet whose fields still hold its last use; the sender sets every one that it needs. */
    public Packet acquire() {
        Packet packet = peek();
        freeCount--;
        return packet;
    }

    /** The packet that {@link #acquire} gives next. A sender may fill it, and acquire it only if it has use for it. */
    public Packet peek() {
        if (freeCount == 0) {
            made++;
            release(new Packet());
        }
        return free[freeCount - 1];
    }

    /** Takes back a packet; the caller must not touch it again. */
    public void release(Packet packet) {
        if (freeCount == free.length) {
            free = Arrays.copyOf(free, 2 * freeCount);
        }
        free[freeCount++] = packet;
    }

    /** Packets acquired and not yet released. */
    public long inUse() {
        return made - freeCount;
    }
}
