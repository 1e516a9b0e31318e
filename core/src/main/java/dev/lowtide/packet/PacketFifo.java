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

    public @Nullable Packet peek() {
        return head;
    }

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

    public boolean isEmpty() {
        return head == null;
    }

    public int packets() {
        return packets;
    }

    public long bytes() {
        return bytes;
    }

    /** How long the oldest packet has waited, or 0 when empty. */
    public long headDelayNanos(long nowNanos) {
        return head == null ? 0 : nowNanos - head.enqueuedNanos;
    }
}
