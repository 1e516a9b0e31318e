package dev.lowtide.queue;

/** Why a queue discipline dropped a packet. */
public enum DropReason {
    /** There was no room. */
    LIMIT,
    /** The AQM signalled congestion, and the packet could not be marked. */
    CONGESTION,
    /** The AQM is overloaded and drops whatever the ECN field says. */
    OVERLOAD
}
