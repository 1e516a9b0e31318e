package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;

/** One 16-bit entry of a report (RFC 8888 §3.1): whether a packet arrived, its ECN field, and how long ago. */
public final class Report {
    /** The entry of a packet that has not arrived. */
    public static final int MISSING = 0;

    private static final int RECEIVED = 0x8000;
    private static final int MAX_AGE = 0x1fff;

    /** udp_prague counts in 1024 µs, where RFC 8888 has 1/1024 s. */
    public static final long AGE_UNIT_NANOS = 1_024_000;

    private Report() {}

    public static int of(Ecn ecn, long ageNanos) {
        return RECEIVED | ecn.bits() << 13 | (int) Math.min(MAX_AGE, (ageNanos + AGE_UNIT_NANOS / 2) / AGE_UNIT_NANOS);
    }

    public static boolean received(int entry) {
        return (entry & RECEIVED) != 0;
    }

    public static Ecn ecn(int entry) {
        return Ecn.ofBits(entry >> 13);
    }

    /** From the packet's arrival to the sending of the report. */
    public static long ageNanos(int entry) {
        return (entry & MAX_AGE) * AGE_UNIT_NANOS;
    }
}
