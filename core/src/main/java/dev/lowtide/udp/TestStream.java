package dev.lowtide.udp;

/** One end of a stream of filler, as a client runs it. */
public interface TestStream extends DatagramEndpoint {
    /** How long a client waits for a first answer, or a next: long enough for a second try on any path. */
    long PATIENCE_NANOS = 2_500_000_000L;

    /** When the peer was last heard, or {@link Long#MIN_VALUE} if it has not been. */
    long heardNanos();

    /** Whether its time is up and nothing is left to wait for. */
    boolean isOver(long nowNanos);

    /** Ends it early. */
    void stop(long nowNanos);
}
