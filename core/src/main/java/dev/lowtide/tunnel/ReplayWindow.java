package dev.lowtide.tunnel;

/** The anti-replay check of one security association (RFC 4303 §3.4.3), in constant time per packet. */
final class ReplayWindow {
    /** What the window makes of a sequence number. */
    enum Verdict {
        FRESH,
        DUPLICATE,
        TOO_OLD
    }

    private final int sizePackets;

    // A ring of bitmaps, each labelled with the run of 64 numbers that it stands for, so no jump needs a sweep.
    private final long[] runs;
    private final long[] seen;
    private long highest;

    /** A window of size 0 accepts everything. */
    ReplayWindow(int sizePackets) {
        this.sizePackets = sizePackets;
        runs = new long[sizePackets / Long.SIZE + 2];
        seen = new long[runs.length];
    }

    /** Checks a number, and remembers it if it is fresh. */
    Verdict admit(long sequence) {
        if (sizePackets == 0) {
            return Verdict.FRESH;
        }
        if (sequence <= highest - sizePackets) {
            return Verdict.TOO_OLD;
        }
        long run = sequence / Long.SIZE;
        int slot = (int) (run % runs.length);
        if (runs[slot] != run) {
            runs[slot] = run;
            seen[slot] = 0;
        }
        long bit = 1L << (sequence % Long.SIZE);
        if ((seen[slot] & bit) != 0) {
            return Verdict.DUPLICATE;
        }
        seen[slot] |= bit;
        highest = Math.max(highest, sequence);
        return Verdict.FRESH;
    }
}
