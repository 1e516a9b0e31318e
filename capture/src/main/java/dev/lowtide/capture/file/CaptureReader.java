package dev.lowtide.capture.file;

import dev.lowtide.param.BadInputException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Reads the frames of a capture in one pass, in the memory of its largest record. Not thread-safe. */
public abstract sealed class CaptureReader permits PcapReader, PcapngReader {
    /** Wireshark's limit for a pcapng block too; the largest offloaded packets have 512 kB. */
    static final int MAX_RECORD_BYTES = 16 << 20;

    private static final int GZIP_MAGIC = 0x1f8b;
    private static final Map<Integer, String> DECOMPRESSORS =
            Map.of(0x28b52f, "zstd", 0x04224d, "lz4", 0xfd377a, "xz", 0x425a68, "bzip2");

    final ByteWindow window;
    private String name = "";

    CaptureReader(ByteWindow window) {
        this.window = window;
    }

    /**
     * Recognises pcap or pcapng, plain or in gzip, by its content. The stream stays the caller's to close.
     *
     * @param name what complaints call it
     * @throws BadInputException if it is neither
     */
    public static CaptureReader open(InputStream stream, String name) throws IOException {
        try {
            CaptureReader reader = recognise(stream);
            reader.name = name;
            return reader;
        } catch (BadInputException e) {
            throw e.at(name);
        }
    }

    private static CaptureReader recognise(InputStream stream) throws IOException {
        ByteWindow window = new ByteWindow(decompressed(stream));
        if (!window.has(4)) {
            throw new BadInputException("it is empty or too short to be a capture; give a pcap or pcapng file");
        }
        int magic = window.bigEndianInt(0);
        if (magic == PcapngReader.SECTION) {
            return new PcapngReader(window);
        }
        if (PcapReader.isMagic(magic) || PcapReader.isMagic(Integer.reverseBytes(magic))) {
            return new PcapReader(window);
        }
        String tool = DECOMPRESSORS.get(magic >>> 8);
        throw new BadInputException(
                tool != null
                        ? "it is compressed with " + tool + "; run: " + tool + " -dc FILE | lowtide inspect -"
                        : "it is not a capture (it starts with the bytes %08x); give a pcap or pcapng file, or convert it with editcap"
                                .formatted(magic));
    }

    private static InputStream decompressed(InputStream stream) throws IOException {
        InputStream in = new BufferedInputStream(stream) {
            /** A pipe's count fails or reads 0, at which older JDKs take a gzip member for the last. */
            @Override
            public synchronized int available() {
                return 1;
            }

            /** One read at a time, so that the count above is never trusted to mean that reading will not block. */
            @Override
            public synchronized int read(byte[] target, int at, int length) throws IOException {
                return pos < count
                        ? super.read(target, at, Math.min(length, count - pos))
                        : stream.read(target, at, length);
            }
        };
        in.mark(2);
        int magic = in.read() << 8 | in.read();
        in.reset();
        try {
            return magic == GZIP_MAGIC ? new GZIPInputStream(in, 1 << 16) : in;
        } catch (EOFException | ZipException e) {
            throw new BadInputException("its gzip header is damaged; copy or compress the capture again");
        }
    }

    /**
     * Reads the next frame, or returns false at the end.
     *
     * @throws BadInputException if a record contradicts itself or is larger than any real one
     */
    public abstract boolean next(Frame frame) throws IOException;

    /** Whether, once {@link #next} has returned false, the capture ended within a record. */
    public final boolean isCutOff() {
        return window.isCutOff();
    }

    /** A snapshot length of 0 sets no limit. */
    static int snapshotBytes(long field) {
        return field == 0 || field > MAX_RECORD_BYTES ? MAX_RECORD_BYTES : (int) field;
    }

    final int checkedLength(long claimedBytes) {
        if (claimedBytes > MAX_RECORD_BYTES) {
            throw damaged("claims " + claimedBytes + " bytes, more than the limit of 16 MiB");
        }
        return (int) claimedBytes;
    }

    final BadInputException damaged(String problem) {
        long at = window.position();
        return new BadInputException(name + ": the block at byte " + at + " " + problem
                + "; the file is damaged, so capture or copy it again"
                + (at > 1000 ? ", or read the part before: head -c " + at + " FILE | lowtide inspect -" : ""));
    }
}
