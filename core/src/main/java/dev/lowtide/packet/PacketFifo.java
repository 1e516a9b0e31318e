package dev.lowtide.packet;

import org.jspecify.annotations.Nullable;

/** Packets in order of arrival, linked through themselves so that it never allocates. Not thread-safe. */
public final class PacketFifo {
    private @Nullable Packet head;
    private @Nullable Packet tail;
    private int packets;
    private long bytes;

    /** An empty list. */
    public PacketFifo() {}

    /** Appends a packet that is on no other list. */
    public void add(Packet packet) {
        if (tail == null) {
            head = packet;
        } else {
            tail.next = packet;
        }
        tail = packet;
        packets++;
        bytes += packet.linkBytes;
    }

    /** The oldest packet, which stays, or null when empty. */
    public @Nullable Packet peek() {
        return head;
    }

    /** Removes the oldest packet, or returns null when empty. */
    public @Nullable Packet poll() {
        Packet packet = head;
        if (packet != null) {
            head = packet.next;
            packet.next = null;
            if (head == null) {
                tail = null;
            }
            packets--;
            bytes -= packet.linkBytes;
        }
        return packet;
    }

    /** Whether it holds no packet. */
    public boolean isEmpty() {
        return head == null;
    }

    /** How many packets it holds. */
    public int packets() {
        return packets;
    }

    /** The sum of their {@link Packet#linkBytes}. */
    public long bytes() {
        return bytes;
    }

    /** How long the oldest packet has waited, or 0 when empty. */
    public long headDelayNanos(long nowNanos) {
        return head == null ? 0 : nowNanos - head.enqueuedNanos;
    }
}
