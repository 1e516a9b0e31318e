package dev.lowtide.tcp;

/** Brings the flight down to a reduced window evenly over one round (RFC 6937). */
final class ProportionalRateReduction {
    private final int segmentBytes;
    private boolean active;
    private long startFlightBytes;
    private long deliveredBytes;
    private long sentBytes;
    private long windowBytes;

    ProportionalRateReduction(int segmentBytes) {
        this.segmentBytes = segmentBytes;
    }

    boolean isActive() {
        return active;
    }

    /** The flight that is allowed until the next ACK. */
    long windowBytes() {
        return windowBytes;
    }

    /** Begins a reduction from {@code startFlightBytes} (RecoverFS). */
    void start(long startFlightBytes) {
        active = true;
        this.startFlightBytes = Math.max(startFlightBytes, 1);
        deliveredBytes = 0;
        sentBytes = 0;
    }

    void stop() {
        active = false;
    }

    void onSend(int bytes) {
        sentBytes += bytes;
    }

    /**
     * Works out what may be sent. As in Linux, the faster slow-start bound applies only while the ACKs show progress
     * and no further loss; and the first segment always goes at once.
     */
    void onAck(long newlyDeliveredBytes, long flightBytes, long targetBytes, boolean progressing) {
        deliveredBytes += newlyDeliveredBytes;
        long allowance;
        if (flightBytes > targetBytes) {
            double share = (double) targetBytes / startFlightBytes;
            allowance = (long) Math.ceil(deliveredBytes * share / segmentBytes) * segmentBytes - sentBytes;
        } else {
            long bound = Math.max(deliveredBytes - sentBytes, newlyDeliveredBytes) + (progressing ? segmentBytes : 0);
            allowance = Math.min(targetBytes - flightBytes, bound);
        }
        windowBytes = flightBytes + Math.max(allowance, sentBytes == 0 ? segmentBytes : 0);
    }
}
