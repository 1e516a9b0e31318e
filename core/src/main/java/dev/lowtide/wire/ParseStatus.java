package dev.lowtide.wire;

/** How much of a packet could be read, from most to least. */
public enum ParseStatus {
    /** All headers were read. The payload may still be cut short, or continue in other fragments. */
    OK,
    /** The TCP options are cut short or malformed; the rest of the header, and the options before the fault, hold. */
    BAD_OPTIONS,
    /** A fragment other than the first, which has no ports. */
    LATER_FRAGMENT,
    /** The IP header holds, but the bytes end within the headers after it. */
    TRUNCATED_TRANSPORT,
    /** The IP header holds, but a header after it contradicts itself or the packet's length. */
    MALFORMED_TRANSPORT,
    /** The bytes end within the IP header. */
    TRUNCATED_IP,
    /** The version is neither 4 nor 6, or the lengths contradict each other. */
    MALFORMED_IP;

    /** Whether the addresses, the length and the traffic class were read. */
    public boolean hasIp() {
        return this != TRUNCATED_IP && this != MALFORMED_IP;
    }

    /** Whether the fixed part of the transport header was read. */
    public boolean hasTransport() {
        return this == OK || this == BAD_OPTIONS;
    }
}
