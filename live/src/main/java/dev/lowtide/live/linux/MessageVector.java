package dev.lowtide.live.linux;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** An array of {@code mmsghdr}, each with its own name, control messages and payload. */
final class MessageVector {
    static final int NAME_LENGTH = 8;
    static final int CONTROL_LENGTH = 40;
    static final int RECEIVED_LENGTH = 56;
    static final int CONTROL_BYTES = 128;

    /** A {@code cmsghdr} is a length, a level and a type. */
    static final int CONTROL_HEADER_BYTES = 16;

    static final int MSG_DONTWAIT = 0x40;

    private static final int HEADER_BYTES = 64;
    private static final int IOVEC_BYTES = 16;
    private static final int NAME_BYTES = 32;
    private static final int EXTRA_BYTES = IOVEC_BYTES + NAME_BYTES + CONTROL_BYTES;

    final MemorySegment memory;
    final int slots;
    final int payloadBytes;
    private final long payloadStride;

    MessageVector(int slots, int payloadBytes) {
        this.slots = slots;
        this.payloadBytes = payloadBytes;
        // An odd number of cache lines keeps the payloads out of each other's cache sets.
        payloadStride = ((payloadBytes + 63L) / 64 | 1) * 64;
        memory = Arena.ofAuto().allocate(payload(slots), 64);
        for (int slot = 0; slot < slots; slot++) {
            point(header(slot), name(slot));
            point(header(slot) + 16, iovec(slot));
            memory.set(ValueLayout.JAVA_LONG, header(slot) + 24, 1);
            point(header(slot) + 32, control(slot));
            point(iovec(slot), payload(slot));
            setLengths(slot, SocketName.BYTES, CONTROL_BYTES, payloadBytes);
        }
    }

    private void point(long from, long to) {
        memory.set(ValueLayout.JAVA_LONG, from, memory.address() + to);
    }

    void setLengths(int slot, int nameBytes, long controlBytes, int bytes) {
        memory.set(ValueLayout.JAVA_INT, header(slot) + NAME_LENGTH, nameBytes);
        memory.set(ValueLayout.JAVA_LONG, header(slot) + CONTROL_LENGTH, controlBytes);
        memory.set(ValueLayout.JAVA_LONG, iovec(slot) + 8, bytes);
    }

    /** Control messages start at multiples of eight. */
    static long aligned(long bytes) {
        return (bytes + 7) & ~7L;
    }

    long header(int slot) {
        return (long) slot * HEADER_BYTES;
    }

    private long iovec(int slot) {
        return header(slots) + (long) slot * EXTRA_BYTES;
    }

    long name(int slot) {
        return iovec(slot) + IOVEC_BYTES;
    }

    long control(int slot) {
        return name(slot) + NAME_BYTES;
    }

    long payload(int slot) {
        return iovec(slots) + slot * payloadStride;
    }
}
