package dev.lowtide.tunnel;

import dev.lowtide.packet.Ecn;

/** Which packets share a security association, and so a sequence of numbers and a replay window (RFC 9331 §6.2). */
public enum Associations {
    /** All of them. */
    ONE,
    /** Those with the same DSCP. */
    DSCP,
    /** L4S packets share one and Classic packets another, as if the ingress set a DSCP by the low ECN bit. */
    ECN;

    int count() {
        return switch (this) {
            case ONE -> 1;
            case DSCP -> 64;
            case ECN -> 2;
        };
    }

    int indexOf(int dscp, Ecn outer) {
        return switch (this) {
            case ONE -> 0;
            case DSCP -> dscp;
            case ECN -> outer.isL4s() ? 1 : 0;
        };
    }
}
