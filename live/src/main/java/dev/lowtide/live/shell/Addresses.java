package dev.lowtide.live.shell;

/**
 * The addresses of one shell. IPv4's are a /30 of the range for benchmarks (RFC 2544), and IPv6's are unique local.
 *
 * @param depth how many shells lie around this one
 * @param slot tells apart the shells that start in one namespace
 */
public record Addresses(int depth, int slot) {
    static final int MAX_DEPTH = 15;
    static final int SLOTS = 1024;
    static final String PREFIX = "198.19.";

    /** The interface outside. */
    String outerName() {
        return "lowtide" + slot;
    }

    public String outer4() {
        return ipv4(1);
    }

    public String inner4() {
        return ipv4(2);
    }

    public String outer6() {
        return ipv6(1);
    }

    public String inner6() {
        return ipv6(2);
    }

    /** The depth of the shell that has this IPv4 address. */
    static int depthOf(byte[] address) {
        return (address[2] & 0xff) / 16;
    }

    private String ipv4(int host) {
        return PREFIX + (depth * 16 + slot / 64) + "." + (slot % 64 * 4 + host);
    }

    private String ipv6(int host) {
        return "fd6c:6f77:" + Integer.toHexString(0x1000 * depth + slot + 1) + "::" + host;
    }
}
