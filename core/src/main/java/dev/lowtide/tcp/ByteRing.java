package dev.lowtide.tcp;

/** A window onto a stream of bytes, addressed by stream offset. The caller keeps within the capacity. */
final class ByteRing {
    private final byte[] bytes;

    ByteRing(int capacity) {
        bytes = new byte[capacity];
    }

    void write(long offset, byte[] from, int start, int length) {
        int at = (int) offset & (bytes.length - 1);
        int first = Math.min(length, bytes.length - at);
        System.arraycopy(from, start, bytes, at, first);
        System.arraycopy(from, start + first, bytes, 0, length - first);
    }

    void read(long offset, byte[] into, int start, int length) {
        int at = (int) offset & (bytes.length - 1);
        int first = Math.min(length, bytes.length - at);
        System.arraycopy(bytes, at, into, start, first);
        System.arraycopy(bytes, 0, into, start + first, length - first);
    }
}
