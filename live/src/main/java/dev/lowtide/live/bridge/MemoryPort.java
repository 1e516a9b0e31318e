package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.Port;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** A port that no kernel is behind: it offers the frame that it was last given, and shows what is written to it. */
final class MemoryPort implements Port {
    /** Sees a frame behind its virtio-net header, and returns what the write does. */
    @FunctionalInterface
    interface Receiver {
        int take(MemorySegment memory, long address, int bytes);
    }

    @SuppressWarnings("restricted")
    private final MemorySegment memory = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private final boolean ethernet;
    private final Receiver receiver;
    private final ByteBuffer offered = ByteBuffer.allocateDirect(FramePool.MAX_FRAME_BYTES);
    private final MemorySegment offeredMemory = MemorySegment.ofBuffer(offered);
    private int offeredBytes;

    MemoryPort(boolean ethernet, Receiver receiver) {
        this.ethernet = ethernet;
        this.receiver = receiver;
    }

    /** Where to put a frame, with its virtio-net header, before {@link #offer}. */
    ByteBuffer buffer() {
        return offered;
    }

    void offer(int bytes) {
        offeredBytes = bytes;
    }

    @Override
    public String name() {
        return "memory";
    }

    @Override
    public int fd() {
        return -1;
    }

    @Override
    public boolean isEthernet() {
        return ethernet;
    }

    @Override
    public int read(long address, int capacityBytes) {
        int bytes = offeredBytes;
        offeredBytes = 0;
        MemorySegment.copy(offeredMemory, 0, memory, address, bytes);
        return bytes == 0 ? -Errno.EAGAIN : bytes;
    }

    @Override
    public int write(long address, int bytes) {
        return receiver.take(memory, address, bytes);
    }

    @Override
    public long overruns() {
        return 0;
    }

    @Override
    public void close() {}
}
