package dev.lowtide.packet;

/** The ECN field of an IP header (RFC 3168 §5, RFC 9331 §4.1). */
public enum Ecn {
    /** Not ECN-capable. */
    NOT_ECT(0),
    /** ECN-capable, with a scalable (L4S) response. */
    ECT1(1),
    /** ECN-capable, with a Classic response. */
    ECT0(2),
    /** Congestion experienced. */
    CE(3);

    private static final Ecn[] BY_BITS = values();

    private final int bits;

    Ecn(int bits) {
        this.bits = bits;
    }

    /** The codepoint in the two low bits of a traffic class. */
    public static Ecn ofBits(int bits) {
        return BY_BITS[bits & 3];
    }

    /** The two bits on the wire. */
    public int bits() {
        return bits;
    }

    /** Whether a queue may mark the packet instead of dropping it. */
    public boolean isCapable() {
        return this != NOT_ECT;
    }

    /** Whether this identifies L4S: ECT(1), or CE, which may have been ECT(1) (RFC 9331 §5.1). */
    public boolean isL4s() {
        return this == ECT1 || this == CE;
    }
}
