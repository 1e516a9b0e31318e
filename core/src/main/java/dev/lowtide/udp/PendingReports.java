package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;

/** The arrivals that wait for a report, in order of sequence. */
final class PendingReports {
    /** A report goes early when so many wait, so that it fits any path's packets. */
    private static final int FULL = 256;

    private static final int CAPACITY = FULL + 64;
    private static final int MAX_ENTRIES = 512;

    private final int[] sequences = new int[CAPACITY];
    private final long[] arrivalNanos = new long[CAPACITY];
    private final byte[] ecnBits = new byte[CAPACITY];
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    boolean isFull() {
        return size >= FULL;
    }

    void clear() {
        size = 0;
    }

    void add(int sequence, Ecn ecn, long nanos) {
        int at = size;
        while (at > 0 && sequences[at - 1] - sequence > 0) {
            at--;
        }
        if (at > 0 && sequences[at - 1] == sequence) {
            ecnBits[at - 1] = (byte) ecn.bits();
        } else if (size < CAPACITY) {
            move(at, at + 1);
            sequences[at] = sequence;
            arrivalNanos[at] = nanos;
            ecnBits[at] = (byte) ecn.bits();
        }
    }

    /** Moves the lowest range into a report. It ends before any packet that was reported earlier, and any long gap. */
    void drainInto(UdpMessage report, SeenWindow seen, long nowNanos) {
        report.kind = MessageKind.REPORT;
        report.sequence = sequences[0];
        report.entries = 0;
        int taken = 0;
        while (taken < size
                && sequences[taken] - report.sequence < MAX_ENTRIES
                && isGap(report.sequence + report.entries, sequences[taken], seen)) {
            while (report.sequence + report.entries != sequences[taken]) {
                report.addEntry(Report.MISSING);
            }
            report.addEntry(Report.of(Ecn.ofBits(ecnBits[taken]), nowNanos - arrivalNanos[taken]));
            taken++;
        }
        move(taken, 0);
    }

    private static boolean isGap(int from, int to, SeenWindow seen) {
        for (int sequence = from; to - sequence > 0; sequence++) {
            if (seen.has(sequence)) {
                return false;
            }
        }
        return to - from >= 0;
    }

    private void move(int from, int to) {
        System.arraycopy(sequences, from, sequences, to, size - from);
        System.arraycopy(arrivalNanos, from, arrivalNanos, to, size - from);
        System.arraycopy(ecnBits, from, ecnBits, to, size - from);
        size += to - from;
    }
}
