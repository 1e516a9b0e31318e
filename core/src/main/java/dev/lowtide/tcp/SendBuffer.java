package dev.lowtide.tcp;

import dev.lowtide.packet.Packet;
import org.jspecify.annotations.Nullable;

/** What the application has handed over: a length, with or without the bytes, and perhaps an end. */
final class SendBuffer {
    private final @Nullable ByteRing bytes;
    private final int capacity;
    private long written;
    private boolean closed;

    SendBuffer(TcpConfig config) {
        capacity = config.bufferBytes();
        bytes = config.carriesPayload() ? new ByteRing(capacity) : null;
    }

    long written() {
        return written;
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
    }

    /** Withdraws what lies beyond an offset. */
    void truncate(long offset) {
        written = Math.min(written, offset);
    }

    void offer(long length) {
        if (bytes != null || closed) {
            throw new IllegalStateException(
                    closed ? "the stream is closed" : "this connection carries payload: use write");
        }
        written += length;
    }

    int write(byte[] from, int start, int length, long acknowledged) {
        if (bytes == null || closed) {
            throw new IllegalStateException(
                    closed ? "the stream is closed" : "this connection carries no payload: use offer");
        }
        int taken = (int) Math.min(length, capacity - (written - acknowledged));
        bytes.write(written, from, start, taken);
        written += taken;
        return taken;
    }

    void fill(Packet out, long offset, int length) {
        out.payloadBytes = length;
        if (bytes != null) {
            bytes.read(offset, out.payload(), 0, length);
        }
    }
}
