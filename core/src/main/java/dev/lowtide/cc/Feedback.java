package dev.lowtide.cc;

/** How much a transport can tell its congestion control about CE marks. */
public enum Feedback {
    /** Nothing, so packets must be Not-ECT. */
    NONE,
    /** At most one signal per round trip (RFC 3168). */
    CLASSIC,
    /** The count of marks (RFC 9331 §4.2). */
    ACCURATE
}
