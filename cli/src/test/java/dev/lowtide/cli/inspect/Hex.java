package dev.lowtide.cli.inspect;

import java.util.HexFormat;

/** Headers in hexadecimal, written from the specifications and not with the product's codecs. Checksums are 0. */
final class Hex {
    static final int NOT_ECT = 0;
    static final int ECT1 = 1;
    static final int ECT0 = 2;
    static final int CE = 3;
    static final int TCP = 6;
    static final int UDP = 17;
    static final String MACS = "020000000002 020000000001";

    private Hex() {}

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static int length(String hex) {
        return hex.replace(" ", "").length() / 2;
    }

    static String zeros(int bytes) {
        return "00".repeat(bytes);
    }

    /** Between 192.0.2.FROM and 192.0.2.TO. */
    static String ipv4(int from, int to, int ecn, int protocol, String content) {
        return "45%02x%04x 00004000 40%02x0000 c00002%02x c00002%02x"
                        .formatted(ecn, 20 + length(content), protocol, from, to)
                + content;
    }

    /** Between 2001:db8::FROM and 2001:db8::TO. */
    static String ipv6(int from, int to, int ecn, int protocol, String content) {
        return "60%x00000 %04x%02x40 20010db8%024x 20010db8%024x".formatted(ecn, length(content), protocol, from, to)
                + content;
    }

    static String udp(int fromPort, int toPort, String content) {
        return "%04x%04x %04x0000".formatted(fromPort, toPort, 8 + length(content)) + content;
    }

    static String tcp(int fromPort, int toPort, int sequence, int acknowledgment, int flags, String options) {
        String padded = "01".repeat(-length(options) & 3) + options;
        return "%04x%04x %08x %08x %x%03xffff 00000000"
                        .formatted(fromPort, toPort, sequence, acknowledgment, 5 + length(padded) / 4, flags)
                + padded;
    }

    /** A small datagram from port 40000 of host 1 to port 9 of host 2. */
    static String datagram(int version, int ecn) {
        String content = udp(40000, 9, zeros(20));
        return version == 4 ? ipv4(1, 2, ecn, UDP, content) : ipv6(1, 2, ecn, UDP, content);
    }

    static String etherType(int version) {
        return version == 4 ? "0800" : "86dd";
    }
}
