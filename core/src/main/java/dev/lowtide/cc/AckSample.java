package dev.lowtide.cc;

/**
 * What one acknowledgment taught the transport. The transport reuses one instance, so a congestion control copies
 * what it wants to keep. Bytes are those that the window counts.
 */
public final class AckSample {
    /** When the acknowledgment arrived. */
    public long nowNanos;

    /** Newly acknowledged, in order or not. */
    public long deliveredBytes;

    /** The same, in packets. */
    public int deliveredPackets;

    /** Newly reported as CE-marked. With {@link Feedback#CLASSIC}, one packet stands for a round's marks. */
    public long markedBytes;

    /** The same, in packets. */
    public int markedPackets;

    /** When the latest of the delivered packets was sent. Rounds are counted by this. */
    public long sentNanos;

    /** The round trip of that packet, or 0 where it is ambiguous. */
    public long rttNanos;

    /** Whether the receiver may have held this acknowledgment back, so that {@link #rttNanos} is an upper bound. */
    public boolean maybeDelayed;

    /** The transport's smoothed round trip (RFC 6298). */
    public long smoothedRttNanos;

    /** In flight before this acknowledgment. */
    public long flightBytes;

    /** Whether the application or the receiver, and not the congestion control, limited the last round. */
    public boolean applicationLimited;

    /** Whether the transport is repairing losses, other than after a timeout. */
    public boolean inRecovery;

    /** A sample with nothing delivered. */
    public AckSample() {}
}
