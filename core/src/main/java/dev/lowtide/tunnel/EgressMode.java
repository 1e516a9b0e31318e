package dev.lowtide.tunnel;

/** What a tunnel's egress makes of the outer ECN field. */
public enum EgressMode {
    /** Combines it with the inner field (RFC 6040 §4.2). */
    NORMAL,
    /** Discards it, and with it every mark made inside the tunnel (RFC 2003, RFC 2401). */
    LEGACY
}
