package dev.lowtide.udp;

/** Hears what becomes of a flow's data, at either end. */
public interface FlowObserver {
    /** Hears nothing. */
    FlowObserver NONE = new FlowObserver() {};

    /**
     * Packets have arrived, or are newly known to have.
     *
     * @param bytes their UDP payload
     * @param rttNanos the round trip of the latest, or 0 if unknown
     */
    default void onDelivered(int packets, long bytes, int markedPackets, long rttNanos, long nowNanos) {}

    /** Packets are missing; a negative number takes back some that came late. */
    default void onLost(int packets) {}
}
