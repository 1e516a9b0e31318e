package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;

/** Measures how fast the link takes bytes, from the gaps between departures while packets were waiting. */
final class DrainRate {
    private static final double KEEP = 15.0 / 16;

    private double recentNanos;
    private double recentBytes;
    private long departureNanos;

    /** The size of the last packet to leave, or 0 if the link may have idled after it. */
    private int pendingBytes;

    void onDeparture(Packet packet, boolean othersWait, long nowNanos) {
        if (pendingBytes > 0) {
            recentNanos = recentNanos * KEEP + (double) (nowNanos - departureNanos);
            recentBytes = recentBytes * KEEP + pendingBytes;
        }
        departureNanos = nowNanos;
        pendingBytes = othersWait ? packet.linkBytes : 0;
    }

    void onIdle() {
        pendingBytes = 0;
    }

    boolean isKnown() {
        return recentBytes > 0;
    }

    /** The time to send so many bytes, or 0 before the first measurement. */
    double nanosFor(long bytes) {
        return isKnown() ? bytes * recentNanos / recentBytes : 0;
    }
}
