package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.Port;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** A frame's bytes behind their virtio-net header, and the packet that stands for them in the queues. */
final class Frame {
    static final int START = Port.VIRTIO_BYTES;
    static final int NOT_IP = -1;

    final ByteBuffer bytes;
    final long address;
    final Packet packet = new Packet();

    int end;
    /** Where the IP header starts, or {@link #NOT_IP}. */
    int ipAt;

    int transportAt;
    int payloadAt;
    /** Whether the packet's TCP header was read. */
    boolean hasTcp;

    Ecn arrivedEcn = Ecn.NOT_ECT;

    private long takenWaitNanos;

    Frame(MemorySegment memory) {
        bytes = memory.asByteBuffer();
        address = memory.address();
    }

    void clearWait() {
        packet.label.queuedNanos = 0;
        takenWaitNanos = 0;
    }

    /** The time spent in queues since the last call: that is, at the link just left. */
    long takeWaitNanos() {
        long nanos = packet.label.queuedNanos - takenWaitNanos;
        takenWaitNanos = packet.label.queuedNanos;
        return nanos;
    }

    boolean isIpv4() {
        return bytes.get(ipAt) >> 4 == 4;
    }
}
