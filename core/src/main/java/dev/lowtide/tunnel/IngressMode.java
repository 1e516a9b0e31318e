package dev.lowtide.tunnel;

import dev.lowtide.packet.Ecn;

/** How a tunnel's ingress fills in the outer ECN field. */
public enum IngressMode {
    /** Copies the field (RFC 6040 §4.1). */
    NORMAL,
    /** Clears it, so that queues inside the tunnel drop instead of marking (RFC 6040 §4.1). */
    COMPATIBILITY,
    /** Copies it but resets CE to ECT(0): the full-functionality option of RFC 3168 §9.1.1. */
    RFC3168;

    public Ecn outer(Ecn incoming) {
        return switch (this) {
            case NORMAL -> incoming;
            case COMPATIBILITY -> Ecn.NOT_ECT;
            case RFC3168 -> incoming == Ecn.CE ? Ecn.ECT0 : incoming;
        };
    }
}
