package dev.lowtide.tcp;

import dev.lowtide.reecn.Conduct;

/**
 * How one end of a connection behaves.
 *
 * @param mtuBytes the largest IP packet to send or ask for
 * @param feedback the best ECN feedback that this end offers or accepts
 * @param dscp the Diffserv codepoint of every packet
 * @param bufferBytes the size of the receive buffer, and of the send buffer when there is payload; a power of two
 * @param carriesPayload whether segments hold real bytes; otherwise they stand for a size, and are read as they arrive
 * @param maxBitsPerSecond a cap on the payload rate, or 0 for none
 * @param maxTimeouts how many timeouts in a row end the connection
 * @param suppressedShare the share of CE marks that this end hides, to study receivers that cheat
 * @param conduct how this end declares congestion, if the feedback is re-ECN
 */
public record TcpConfig(
        int mtuBytes,
        FeedbackScheme feedback,
        int dscp,
        int bufferBytes,
        boolean carriesPayload,
        long maxBitsPerSecond,
        int maxTimeouts,
        double suppressedShare,
        Conduct conduct) {
    /** The most that window scaling can announce (RFC 7323 §2.3). */
    public static final int MAX_BUFFER_BYTES = 1 << 30;

    public TcpConfig {
        if (mtuBytes < 256
                || mtuBytes > 65535
                || Integer.bitCount(bufferBytes) != 1
                || bufferBytes < 1024
                || maxBitsPerSecond < 0
                || maxTimeouts < 1
                || dscp < 0
                || dscp > 63
                || !(suppressedShare >= 0 && suppressedShare <= 1)) {
            throw new IllegalArgumentException("a TCP setting is out of range");
        }
    }

    /** An end that, if it speaks re-ECN, declares its congestion honestly. */
    public TcpConfig(
            int mtuBytes,
            FeedbackScheme feedback,
            int dscp,
            int bufferBytes,
            boolean carriesPayload,
            long maxBitsPerSecond,
            int maxTimeouts,
            double suppressedShare) {
        this(
                mtuBytes,
                feedback,
                dscp,
                bufferBytes,
                carriesPayload,
                maxBitsPerSecond,
                maxTimeouts,
                suppressedShare,
                Conduct.HONEST);
    }

    /** An honest end that moves real bytes, with Linux's limit of 15 timeouts. */
    public static TcpConfig withPayload(int mtuBytes, FeedbackScheme feedback, int bufferBytes) {
        return new TcpConfig(mtuBytes, feedback, 0, bufferBytes, true, 0, 15, 0);
    }
}
