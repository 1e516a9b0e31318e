package dev.lowtide.live.bridge;

import dev.lowtide.packet.Packet;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recycles frames, in a few sizes. It grows to the most that were ever in use, up to a limit. */
final class FramePool {
    /** An IP packet of the greatest length, with room for the headers before it. */
    static final int MAX_FRAME_BYTES = 65_536 + 128;

    static final long MAX_TOTAL_BYTES = 1L << 30;

    private static final int[] SIZES = {192, 1600, 9280, MAX_FRAME_BYTES};
    private static final int BLOCK_BYTES = 1 << 17;
    /** What a frame's objects take on the heap, roughly. */
    private static final int OBJECT_BYTES = 400;

    private final Arena arena;
    private final long limitBytes =
            Math.min(MAX_TOTAL_BYTES, Runtime.getRuntime().maxMemory() / 2);
    private final List<Frame> all = new ArrayList<>();
    private final List<ArrayDeque<Frame>> free =
            Stream.generate(ArrayDeque<Frame>::new).limit(SIZES.length).toList();
    private long totalBytes;
    private int inUse;

    FramePool(Arena arena) {
        this.arena = arena;
    }

    /** A frame whose {@code end} is set, or null if memory is used up. */
    @Nullable
    Frame acquire(int bytes) {
        int size = sizeFor(bytes);
        if (free.get(size).isEmpty() && totalBytes < limitBytes) {
            grow(size);
        }
        Frame frame = free.get(size).pollLast();
        if (frame != null) {
            frame.end = bytes;
            inUse++;
        }
        return frame;
    }

    void release(Frame frame) {
        inUse--;
        free.get(sizeFor(frame.bytes.capacity())).addLast(frame);
    }

    Frame frameOf(Packet packet) {
        return all.get((int) packet.label.message);
    }

    int inUse() {
        return inUse;
    }

    private static int sizeFor(int bytes) {
        int size = 0;
        while (SIZES[size] < bytes) {
            size++;
        }
        return size;
    }

    private void grow(int size) {
        int count = Math.min(64, BLOCK_BYTES / SIZES[size]);
        MemorySegment block = arena.allocate((long) count * SIZES[size], 64);
        totalBytes += (long) count * (SIZES[size] + OBJECT_BYTES);
        for (int i = 0; i < count; i++) {
            Frame frame = new Frame(block.asSlice((long) i * SIZES[size], SIZES[size]));
            frame.packet.label.message = all.size();
            all.add(frame);
            free.get(size).addLast(frame);
        }
    }
}
