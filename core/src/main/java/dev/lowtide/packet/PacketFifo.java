package dev.lowtide.packet;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Packets in order of arrival, in a ring that grows to the most it ever holds. Not thread-safe. */
public final class PacketFifo {
    private Packet[] ring = new Packet[8];
    private int head;
    private int packets;
    private long bytes;

    /** An empty list. */
    public PacketFifo() {}

    /** Appends a packet. */
    public void add(Packet packet) {
        if (packets == ring.length) {
            ring = Arrays.copyOf(ring, 2 * packets);
            System.arraycopy(ring, 0, ring, packets, head);
        }
        ring[(head + packets++) & (ring.length - 1)] = packet;
        bytes += packet.linkBytes;
    }

    /** The oldest packet, or null when empty. */
    public @Nullable Packet peek() {
        return packets == 0 ? null : ring[head];
    }

    /** Removes the oldest packet, or returns null when empty. */
    public @Nullable Packet poll() {
        if (packets == 0) {
            return null;
        }
        Packet packet = ring[head];
        head = (head + 1) & (ring.length - 1);
        packets--;
        bytes -= packet.linkBytes;
        return packet;
    }

    /** Whether it holds no packet. */
    public boolean isEmpty() {
        return packets == 0;
    }

    /** How many packets it holds. */
    public int packets() {
        return packets;
    }

    /** The sum of their lengths on the link. */
    public long bytes() {
        return bytes;
    }

    /** How long the oldest packet has waited, or 0 when empty. */
    public long headDelayNanos(long nowNanos) {
        return packets == 0 ? 0 : nowNanos - ring[head].enqueuedNanos;
    }
}
