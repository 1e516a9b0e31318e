package dev.lowtide.tcp;

/**
 * Converts between 32-bit sequence numbers, which wrap, and 64-bit offsets into the stream, which do not. Offset 0 is
 * the first byte after the SYN.
 */
record SequenceSpace(int initialSequence) {
    int sequence(long offset) {
        return initialSequence + 1 + (int) offset;
    }

    /** The offset with this sequence number that lies nearest to {@code near}. */
    long offset(int sequence, long near) {
        int distance = sequence - sequence(near);
        return near + distance;
    }
}
