package dev.lowtide.live.bridge;

import java.nio.ByteBuffer;

/** Sees each frame as it leaves, on the bottleneck's thread. It must not keep or change the bytes. */
@FunctionalInterface
public interface FrameTap {
    /** The time counts from 1970. */
    void see(long epochNanos, ByteBuffer bytes, int at, int length);
}
