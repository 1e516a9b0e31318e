package dev.lowtide.packet;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Packets in order of arrival, in a ring that grows to the most it ever holds. Not thread-safe. */
public final class PacketFifo {
    /** Packets are read ahead this many at a time; a power of two. */
    private static final int READ_AHEAD = 32;

    private Packet[] ring = new Packet[8];
    private int head;
    private int packets;
    private long bytes;

    /** Keeps the compiler from leaving out the reads ahead. */
    @SuppressWarnings("UnusedVariable")
    private int readAheadSum;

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
        if ((head & (READ_AHEAD - 1)) == 0 && packets >= 2 * READ_AHEAD) {
            readAhead();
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

    /**
     * A packet that has waited behind thousands has left the processor's cache. Read in a tight loop, the fetches
     * from memory overlap.
     */
    private void readAhead() {
        int sum = 0;
        for (int at = head; at < head + READ_AHEAD; at++) {
            sum += ring[at].dscp + ring[at].label.hop;
        }
        readAheadSum = sum;
    }
}
