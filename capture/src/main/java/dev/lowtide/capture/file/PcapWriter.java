package dev.lowtide.capture.file;

import dev.lowtide.param.BadInputException;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Writes a pcap file with nanosecond times. Not thread-safe. */
public final class PcapWriter implements Closeable {
    /** The snapshot length that cuts nothing. */
    public static final int WHOLE_PACKETS = 262_144;

    private static final int RECORD_HEADER_BYTES = 16;
    private static final long SECOND = 1_000_000_000L;

    /** What each frame starts with. */
    public enum Link {
        ETHERNET(LinkLayer.ETHERNET),
        RAW_IP(LinkLayer.RAW);

        private final int type;

        Link(int type) {
            this.type = type;
        }
    }

    private final OutputStream out;
    private final int snapshotBytes;
    private final ByteBuffer buffer = ByteBuffer.allocate(2 * WHOLE_PACKETS);

    /** Takes over a stream, which needs no buffer of its own. */
    public PcapWriter(OutputStream out, Link link, int snapshotBytes) {
        if (snapshotBytes < 1 || snapshotBytes > WHOLE_PACKETS) {
            throw new BadInputException("the snapshot length must be from 1 to " + WHOLE_PACKETS + " bytes");
        }
        this.out = out;
        this.snapshotBytes = snapshotBytes;
        buffer.putInt(PcapReader.NANOSECOND_MAGIC)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(snapshotBytes)
                .putInt(link.type);
    }

    /** Appends the frame that lies at {@code at}, with its time since 1970. */
    public void write(long timeNanos, ByteBuffer frame, int at, int length) throws IOException {
        int kept = Math.min(length, snapshotBytes);
        if (buffer.remaining() < RECORD_HEADER_BYTES + kept) {
            flush();
        }
        buffer.putInt((int) (timeNanos / SECOND))
                .putInt((int) (timeNanos % SECOND))
                .putInt(kept)
                .putInt(length);
        buffer.put(buffer.position(), frame, at, kept).position(buffer.position() + kept);
    }

    public void flush() throws IOException {
        int length = buffer.position();
        buffer.clear();
        out.write(buffer.array(), 0, length);
        out.flush();
    }

    @Override
    public void close() throws IOException {
        try (out) {
            flush();
        }
    }
}
