package dev.lowtide.cli.inspect;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.GZIPOutputStream;

/** Builds pcap and pcapng files byte by byte. */
final class CaptureFile {
    static final int ETHERNET = 1;
    static final int RAW = 101;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private int tickNanos = 1000;
    private int snapshotBytes = 262_144;

    static CaptureFile pcap(int linkType, String... frames) {
        CaptureFile file = pcap(linkType, ByteOrder.LITTLE_ENDIAN, false, 262_144);
        for (int index = 0; index < frames.length; index++) {
            file.record(index * 1_000_000L, frames[index]);
        }
        return file;
    }

    static CaptureFile pcap(int linkType, ByteOrder order, boolean nanoseconds, int snapshotBytes) {
        CaptureFile file = new CaptureFile();
        file.order = order;
        file.tickNanos = nanoseconds ? 1 : 1000;
        file.snapshotBytes = snapshotBytes;
        return file.words(nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4, file.halves(2, 4), 0, 0, snapshotBytes, linkType);
    }

    CaptureFile record(long nanos, String frame) {
        byte[] bytes = Hex.bytes(frame);
        int kept = Math.min(bytes.length, snapshotBytes);
        words((int) (nanos / 1_000_000_000), (int) (nanos % 1_000_000_000 / tickNanos), kept, bytes.length);
        out.write(bytes, 0, kept);
        return this;
    }

    CaptureFile section(ByteOrder sectionOrder) {
        order = sectionOrder;
        return block(0x0a0d0d0a, "", 0x1a2b3c4d, halves(1, 0), -1, -1);
    }

    /** The resolution is if_tsresol's byte. */
    CaptureFile describeInterface(int linkType, int resolution) {
        return block(1, "%02x000000 00000000".formatted(resolution), halves(linkType, 0), 0, halves(9, 1));
    }

    CaptureFile enhancedPacket(int interfaceId, long ticks, String frame) {
        return block(6, frame, interfaceId, (int) (ticks >> 32), (int) ticks, Hex.length(frame), Hex.length(frame));
    }

    CaptureFile block(int type, String rest, int... fields) {
        byte[] padded = Hex.bytes(rest + Hex.zeros(-Hex.length(rest) & 3));
        int length = 12 + 4 * fields.length + padded.length;
        words(type, length).words(fields);
        out.writeBytes(padded);
        return words(length);
    }

    CaptureFile words(int... values) {
        for (int value : values) {
            out.writeBytes(ByteBuffer.allocate(4).order(order).putInt(value).array());
        }
        return this;
    }

    private int halves(int first, int second) {
        return order.equals(ByteOrder.BIG_ENDIAN) ? first << 16 | second : second << 16 | first;
    }

    byte[] bytes() {
        return out.toByteArray();
    }

    static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream zip = new GZIPOutputStream(packed)) {
            zip.write(plain);
        }
        return packed.toByteArray();
    }
}
