package dev.lowtide.path;

/** When a link can send, and how long that takes. Times never run backwards between calls. */
interface Capacity {
    /** The first time from this one on at which a transmission can start. */
    long nextStartNanos(long nanos);

    /** The first time from this one on at which the transmitter takes a packet from the queue. */
    default long nextTakeNanos(long nanos) {
        return nanos;
    }

    /** Uses the capacity for a packet, from a time that {@link #nextStartNanos} gave, and returns when it has left. */
    long transmit(long startNanos, int bytes);

    /** The bytes on offer before any time. */
    double bytesBefore(long nanos);
}
