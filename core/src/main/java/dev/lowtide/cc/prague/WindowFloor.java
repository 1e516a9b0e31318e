package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * The window that marks leave alone, when it may be fractional (RFC 9331 §4.3 item 5). On a slow or bursty link most
 * packets wait past the threshold even when a flow sends next to nothing. So a few packets per round are safe from
 * marks until marking saturates, which means a queue that stands. On a short path even those are a high rate, and a
 * crowd of such flows would keep the queue long; there the floor is gone.
 */
final class WindowFloor {
    private static final int MAX_PACKETS = 4;

    /** The floor, in packets, is this many times the unmarked share. */
    private static final int SLOPE = 36;

    /** The unmarked share is averaged over about this many packets. */
    private static final double SHARE_PACKETS = 64;

    /** The floor rises from nothing to its full height between these round trips. */
    private static final double SHORT_PATH_NANOS = 15e6;

    private static final double LONG_PATH_NANOS = 25e6;

    private double unmarkedShare;

    /** Takes an ACK, and says whether a virtual flight, in coarse packets, is below the floor. */
    boolean spares(AckSample ack, long virtualFlight, PathDelay path) {
        double step = Math.max(0, ack.deliveredPackets - ack.markedPackets) - ack.deliveredPackets * unmarkedShare;
        unmarkedShare += step / Math.max(SHARE_PACKETS, ack.deliveredPackets);
        if (virtualFlight >= MAX_PACKETS << Carry.COARSE_BITS) {
            return false;
        }
        double height = Math.min(1, (path.baseNanos() - SHORT_PATH_NANOS) / (LONG_PATH_NANOS - SHORT_PATH_NANOS));
        return virtualFlight < (SLOPE << Carry.COARSE_BITS) * unmarkedShare * height;
    }
}
