package dev.lowtide.cc;

import dev.lowtide.packet.Ecn;

/**
 * Decides how much one sender may have in flight, how fast it goes, and which ECN codepoint it sends. One thread at
 * a time may use it. Times are nanoseconds on any clock that does not run backwards.
 */
public interface CongestionControl {
    /**
     * Called once, before any other event.
     *
     * @param segmentBytes the size of a full packet, in the bytes that the window counts
     * @param rttNanos the handshake's round trip, or 0 if there was none
     */
    void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback);

    /** Called just after {@link #start} by a transport whose rules allow only so many segments at first (re-ECN). */
    default void limitInitialWindow(int segments) {}

    /** An acknowledgment arrived. The sample stays the transport's. */
    void onAck(AckSample ack);

    /** The transport begins to repair a loss; {@code sentNanos} is when the lost packet was sent. */
    void onLoss(long nowNanos, long sentNanos);

    /** The retransmission timer expired; {@code repeated} if that had already happened for the same data. */
    void onTimeout(long nowNanos, boolean repeated);

    /** The last loss or timeout was a false alarm. */
    void onSpuriousLoss();

    /** Sending resumes after a silence of {@code timeouts} retransmission timeouts, at least one (RFC 5681 §4.1). */
    void onIdle(long idleNanos, long timeouts);

    /** ECN has proved unusable on this path; from now on packets are Not-ECT. */
    void onEcnFailure();

    /** The most that may be in flight. */
    long windowBytes();

    /** The rate at which to space packets, or 0 to send as the window allows. */
    long pacingBitsPerSecond();

    /** How many packets the pacer may send back to back. */
    default int burstPackets() {
        return 1;
    }

    /** Whether an unpaced sender should gather segments into bursts of up to a millisecond, as Linux's offload does. */
    default boolean batchesSegments() {
        return false;
    }

    /** The codepoint for data packets. */
    Ecn codepoint();

    /** Whether the control lowers its window gradually on marks, so that the transport need not (RFC 6937). */
    default boolean spreadsDecrease() {
        return false;
    }

    /** Whether ACKs and retransmissions should be ECN-capable too, where the feedback covers them (ECN++). */
    default boolean marksControlPackets() {
        return false;
    }

    /** Whether the transport should check that the receiver reports marks (RFC 9331 Appendix C.1). */
    default boolean auditsFeedback() {
        return false;
    }

    /** How far a scalable control has moved to Classic behaviour because of the bottleneck, from 0 to 1. */
    default double classicFallback() {
        return 0;
    }
}
