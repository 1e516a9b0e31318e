package dev.lowtide.capture.file;

import dev.lowtide.param.BadInputException;
import java.io.IOException;

/** The pcap format (draft-ietf-opsawg-pcap). */
final class PcapReader extends CaptureReader {
    static final int NANOSECOND_MAGIC = 0xa1b23c4d;

    private static final int MICROSECOND_MAGIC = 0xa1b2c3d4;

    /** A variant with longer record headers, which some routers still write. */
    private static final int EXTENDED_MAGIC = 0xa1b2cd34;

    private static final int FILE_HEADER_BYTES = 24;

    private final int linkType;
    private final int snapshotBytes;
    private final int tickNanos;
    private final int recordHeaderBytes;

    PcapReader(ByteWindow window) throws IOException {
        super(window);
        if (!window.has(FILE_HEADER_BYTES)) {
            throw new BadInputException("it ends within the pcap header; capture or copy it again");
        }
        window.setLittleEndian(!isMagic(window.bigEndianInt(0)));
        int magic = (int) window.unsigned32(0);
        tickNanos = magic == NANOSECOND_MAGIC ? 1 : 1000;
        recordHeaderBytes = magic == EXTENDED_MAGIC ? 24 : 16;
        snapshotBytes = snapshotBytes(window.unsigned32(16));
        linkType = (int) window.unsigned32(20) & 0xffff;
        window.advance(FILE_HEADER_BYTES);
    }

    static boolean isMagic(int magic) {
        return magic == MICROSECOND_MAGIC || magic == NANOSECOND_MAGIC || magic == EXTENDED_MAGIC;
    }

    @Override
    public boolean next(Frame frame) throws IOException {
        if (!window.has(recordHeaderBytes)) {
            return false;
        }
        int length = checkedLength(window.unsigned32(8));
        if (!window.has(recordHeaderBytes + length)) {
            return false;
        }
        frame.timeNanos = window.unsigned32(0) * 1_000_000_000L + window.unsigned32(4) * tickNanos;
        frame.snapshotBytes = snapshotBytes;
        frame.linkType = linkType;
        window.lend(recordHeaderBytes, length, window.unsigned32(12), frame);
        window.advance(recordHeaderBytes + length);
        return true;
    }
}
