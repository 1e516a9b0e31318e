package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * The window that marks leave alone, when it may be fractional (RFC 9331 §4.3 item 5). On a slow or bursty link most
 * packets wait past the threshold even when a flow sends next to nothing. So a few packets per round are safe from
 * marks until marking saturates, which means a queue that stands. On a short path even those are a high rate, and a
 * crowd of such flows would keep the queue long; there the floor holds only while the delay varies little.
 */
final class WindowFloor {
    private static final long MAX_PACKETS = 4L << Carry.COARSE_BITS;

    /** The floor, in packets, is this many times the unmarked share. */
    private static final int SLOPE = 36;

    /** The unmarked share is averaged over about this many packets. */
    private static final double SHARE_PACKETS = 64;

    /** Whatever the delay does, the floor rises from nothing to its full height between these round trips. */
    private static final double SHORT_PATH_NANOS = 15e6;

    private static final double LONG_PATH_NANOS = 25e6;

    /** A wait behind two packets at 4 Mbit/s, the least rate that RFC 9332 sizes its threshold for, and some noise. */
    private static final long CALM_SPREAD_NANOS = 8_000_000;

    /** A slow flow's ACKs mostly wait for the receiver's timer, which shifts their round trips but keeps the spread. */
    private final RecentSpread held = new RecentSpread();

    private final RecentSpread prompt = new RecentSpread();
    private double heldShare;
    private double unmarkedShare;

    /** Takes an ACK, and says whether a virtual flight, in coarse packets, is below the floor. */
    boolean spares(AckSample ack, long virtualFlight, PathDelay path) {
        double step = Math.max(0, ack.deliveredPackets - ack.markedPackets) - ack.deliveredPackets * unmarkedShare;
        unmarkedShare += step / Math.max(SHARE_PACKETS, ack.deliveredPackets);
        if (virtualFlight >= MAX_PACKETS) {
            return false;
        }
        if (ack.rttNanos > 0) {
            (ack.maybeDelayed ? held : prompt).add(ack.rttNanos, ack.nowNanos);
            heldShare += ((ack.maybeDelayed ? 1 : 0) - heldShare) / 16;
        }
        double height = (heldShare > 0.5 ? held : prompt).nanos() < CALM_SPREAD_NANOS
                ? 1
                : Math.min(1, (path.baseNanos() - SHORT_PATH_NANOS) / (LONG_PATH_NANOS - SHORT_PATH_NANOS));
        return virtualFlight < (SLOPE << Carry.COARSE_BITS) * unmarkedShare * height;
    }
}
