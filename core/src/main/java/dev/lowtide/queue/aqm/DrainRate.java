package dev.lowtide.queue.aqm;

/** Measures how fast a queue drains, over stretches in which it is long enough to tell (RFC 8033 §5.2). */
final class DrainRate {
    private static final int STRETCH_BYTES = 16_384;

    private boolean measuring;
    private long startNanos;
    private long departedBytes;
    private double bytesPerNano;

    /** Notes a departure, and returns the length of the stretch that it completes, or 0. */
    long onDeparture(int packetBytes, long backlogBytes, long nowNanos) {
        if (!measuring) {
            restart(backlogBytes, nowNanos);
        }
        departedBytes += packetBytes;
        long stretchNanos = nowNanos - startNanos;
        if (!measuring || departedBytes < STRETCH_BYTES || stretchNanos == 0) {
            return 0;
        }
        double sample = (double) departedBytes / stretchNanos;
        bytesPerNano = isKnown() ? bytesPerNano + (sample - bytesPerNano) / 8 : sample;
        restart(backlogBytes, nowNanos);
        return stretchNanos;
    }

    private void restart(long backlogBytes, long nowNanos) {
        measuring = backlogBytes >= STRETCH_BYTES;
        startNanos = nowNanos;
        departedBytes = 0;
    }

    boolean isKnown() {
        return bytesPerNano > 0;
    }

    /** How long a backlog takes to drain, or 0 while the rate is unknown. */
    long delayNanos(long backlogBytes) {
        return isKnown() ? (long) (backlogBytes / bytesPerNano) : 0;
    }

    void forget() {
        measuring = false;
        bytesPerNano = 0;
    }
}
