package dev.lowtide.capture.file;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.ZipException;

/** A sliding view of a stream, so that records are read in place. Offsets count from the current record. */
final class ByteWindow {
    private final InputStream in;
    private ByteBuffer bytes = ByteBuffer.allocate(1 << 18);
    private int at;
    private int end;
    private long consumedBytes;
    private boolean ended;
    private boolean endedEarly;
    private boolean littleEndian;

    ByteWindow(InputStream in) {
        this.in = in;
    }

    /** Brings {@code length} bytes into view, unless the stream ends first. */
    boolean has(int length) throws IOException {
        return end - at >= length || fill(length);
    }

    private boolean fill(int length) throws IOException {
        ByteBuffer target =
                length > bytes.capacity() ? ByteBuffer.allocate(Math.max(length, 2 * bytes.capacity())) : bytes;
        System.arraycopy(bytes.array(), at, target.array(), 0, end - at);
        bytes = target;
        end -= at;
        at = 0;
        while (end < length && !ended) {
            try {
                int read = in.read(bytes.array(), end, bytes.capacity() - end);
                ended = read < 0;
                end += Math.max(0, read);
            } catch (EOFException | ZipException e) {
                ended = true;
                endedEarly = true;
            }
        }
        return end >= length;
    }

    /** Whether, once the stream has ended, it did so within a record or within its compression. */
    boolean isCutOff() {
        return endedEarly || end > at;
    }

    void advance(int length) {
        at += length;
        consumedBytes += length;
    }

    long position() {
        return consumedBytes;
    }

    void setLittleEndian(boolean value) {
        littleEndian = value;
    }

    int bigEndianInt(int offset) {
        return bytes.getInt(at + offset);
    }

    int unsigned8(int offset) {
        return bytes.get(at + offset) & 0xff;
    }

    int unsigned16(int offset) {
        char value = bytes.getChar(at + offset);
        return littleEndian ? Character.reverseBytes(value) : value;
    }

    long unsigned32(int offset) {
        int value = bytes.getInt(at + offset);
        return Integer.toUnsignedLong(littleEndian ? Integer.reverseBytes(value) : value);
    }

    long signed64(int offset) {
        long value = bytes.getLong(at + offset);
        return littleEndian ? Long.reverseBytes(value) : value;
    }

    /** Points a frame at captured bytes, which stay valid until the next call of {@link #has}. */
    void lend(int offset, int length, long wireBytes, Frame frame) {
        frame.bytes = bytes;
        frame.at = at + offset;
        frame.end = frame.at + length;
        frame.wireBytes = (int) Math.max(length, Math.min(wireBytes, CaptureReader.MAX_RECORD_BYTES));
    }
}
