package dev.lowtide.udp;

import java.util.Arrays;

/** The latest packets sent, by their count from 1, which does not wrap. It grows with the flight. */
final class SentLog {
    /** As many as udp_prague's own records hold. */
    static final int MAX_FLIGHT_PACKETS = 1 << 16;

    static final int ECN_CAPABLE = 1;
    static final int RECEIVED = 2;
    static final int MARKED = 4;

    private final int firstSequence;
    private long[] sentNanos = new long[64];
    private long[] bytesThrough = new long[64];
    private byte[] notes = new byte[64];
    private long newest;
    private long oldest = 1;
    private long totalBytes;

    SentLog(int firstSequence) {
        this.firstSequence = firstSequence;
    }

    /** Records a packet and returns its sequence number. Twice the flight is kept, for late feedback. */
    int add(int bytes, boolean ecnCapable, long flightPackets, long nowNanos) {
        if (2 * (flightPackets + 1) > notes.length && notes.length < 2 * MAX_FLIGHT_PACKETS) {
            sentNanos = twice(sentNanos);
            bytesThrough = twice(bytesThrough);
            notes = Arrays.copyOf(notes, 2 * notes.length);
            System.arraycopy(notes, 0, notes, notes.length / 2, notes.length / 2);
        }
        int slot = slot(++newest);
        oldest = Math.max(oldest, newest - notes.length + 2);
        totalBytes += bytes;
        sentNanos[slot] = nowNanos;
        bytesThrough[slot] = totalBytes;
        notes[slot] = (byte) (ecnCapable ? ECN_CAPABLE : 0);
        return firstSequence + (int) (newest - 1);
    }

    /** With a copy in each half, every entry is in its slot of the larger ring. */
    private static long[] twice(long[] ring) {
        long[] larger = Arrays.copyOf(ring, 2 * ring.length);
        System.arraycopy(ring, 0, larger, ring.length, ring.length);
        return larger;
    }

    long newest() {
        return newest;
    }

    /** The count nearest to the newest that has this sequence number. */
    long countOf(int sequence) {
        return newest + (sequence - firstSequence - (int) (newest - 1));
    }

    boolean holds(long count) {
        return count >= oldest && count <= newest;
    }

    long sentNanos(long count) {
        return sentNanos[slot(Math.max(count, oldest))];
    }

    /** The size of all packets after this one. */
    long bytesAfter(long count) {
        return count == 0 && oldest == 1 ? totalBytes : totalBytes - bytesThrough[slot(Math.max(count, oldest - 1))];
    }

    long bytes(long count) {
        return bytesAfter(count - 1) - bytesAfter(count);
    }

    boolean has(long count, int note) {
        return (notes[slot(count)] & note) != 0;
    }

    /** Returns whether the note is new. */
    boolean note(long count, int note) {
        boolean isNew = !has(count, note);
        notes[slot(count)] |= (byte) note;
        return isNew;
    }

    private int slot(long count) {
        return (int) count & (notes.length - 1);
    }
}
