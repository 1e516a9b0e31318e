package dev.lowtide.udp;

import dev.lowtide.cc.Feedback;
import dev.lowtide.reecn.Conduct;
import org.jspecify.annotations.Nullable;

/**
 * How a sender behaves.
 *
 * @param datagramBytes the largest UDP payload, with the message's header
 * @param capBitsPerSecond the most UDP payload to send, or 0 for no cap
 * @param feedback what the congestion control is told that it gets
 * @param reEcn null outside a re-ECN domain
 * @param reportPeriodNanos how often reports are expected, should the receiver send those
 * @param firstSequence 1, unless the peer is known to take any
 * @param clockOrigin the timestamp at time 0
 */
public record SenderConfig(
        int datagramBytes,
        long capBitsPerSecond,
        int dscp,
        Feedback feedback,
        @Nullable Conduct reEcn,
        long reportPeriodNanos,
        int firstSequence,
        int clockOrigin) {
    /** udp_prague's default, which leaves room for IPv6 and a tunnel. */
    public static final int DEFAULT_DATAGRAM_BYTES = 1400;

    /** udp_prague's default. */
    public static final int USUAL_REPORT_PERIOD_MILLIS = 25;

    /** udp_prague's least and greatest. */
    public static final int MIN_DATAGRAM_BYTES = 150;

    public static final int MAX_DATAGRAM_BYTES = 8192;

    public SenderConfig {
        if (datagramBytes < MIN_DATAGRAM_BYTES || datagramBytes > MAX_DATAGRAM_BYTES || capBitsPerSecond < 0) {
            throw new IllegalArgumentException("a datagram has " + MIN_DATAGRAM_BYTES + " to " + MAX_DATAGRAM_BYTES
                    + " bytes, and a cap is not negative");
        }
    }
}
