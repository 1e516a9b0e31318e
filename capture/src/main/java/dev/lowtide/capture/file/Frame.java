package dev.lowtide.capture.file;

import java.nio.ByteBuffer;

/** One captured frame. Its reader owns it, and reuses it and its bytes for the next. */
public final class Frame {
    /** A big-endian buffer that holds the captured part from {@link #at} to {@link #end}. */
    public ByteBuffer bytes = ByteBuffer.allocate(0);

    public int at;
    public int end;

    /** The frame's length before the snapshot cut it. */
    public int wireBytes;

    /** The most that the capture keeps of a frame. */
    public int snapshotBytes = CaptureReader.MAX_RECORD_BYTES;

    /** The time since 1970. */
    public long timeNanos;

    /** The LINKTYPE number that says how the frame starts. */
    public int linkType;

    /** Tells apart the interfaces of one section. */
    public int interfaceId;
}
