package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;

/** What all the queues of one discipline hold together. */
final class SharedBacklog {
    private static final int BUFFER_EXTRA_BYTES = 384;
    private static final int DESCRIPTOR_BYTES = 256;

    private int packets;
    private long bytes;
    private long memoryBytes;

    void add(Packet packet) {
        packets++;
        bytes += packet.linkBytes;
        memoryBytes += kernelMemoryBytes(packet);
    }

    void remove(Packet packet) {
        packets--;
        bytes -= packet.linkBytes;
        memoryBytes -= kernelMemoryBytes(packet);
    }

    int packets() {
        return packets;
    }

    long bytes() {
        return bytes;
    }

    long memoryBytes() {
        return memoryBytes;
    }

    /**
     * An estimate of what Linux charges for a packet (truesize), which depends on the driver: a power-of-two buffer
     * with headroom and trailer, and a descriptor.
     */
    private static int kernelMemoryBytes(Packet packet) {
        return 2 * Integer.highestOneBit(packet.linkBytes + BUFFER_EXTRA_BYTES - 1) + DESCRIPTOR_BYTES;
    }
}
