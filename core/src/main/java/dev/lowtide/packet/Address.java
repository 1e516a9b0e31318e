package dev.lowtide.packet;

import dev.lowtide.param.BadInputException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.StringJoiner;

/**
 * An IPv6 address, or an IPv4 address in its IPv4-mapped form (RFC 4291 §2.5.5.2).
 *
 * @param high the first 64 bits
 * @param low the last 64 bits
 */
public record Address(long high, long low) {
    private static final long MAPPED = 0xffffL << 32;

    /** The IPv4 address whose first byte is the highest of these bits. */
    public static Address ipv4(int bits) {
        return new Address(0, MAPPED | Integer.toUnsignedLong(bits));
    }

    /** Reads a numeric address; names are never looked up. */
    public static Address parse(String text) {
        try {
            if (text.matches("(\\d{1,3}\\.){3}\\d{1,3}")
                    && Arrays.stream(text.split("\\.")).allMatch(part -> Integer.parseInt(part) < 256)) {
                return ipv4(Arrays.stream(text.split("\\."))
                        .mapToInt(Integer::parseInt)
                        .reduce(0, (bits, part) -> bits << 8 | part));
            }
            if (text.contains(":") && text.matches("[0-9a-fA-F:.]+")) {
                ByteBuffer bytes = ByteBuffer.wrap(InetAddress.getAllByName("[" + text + "]")[0].getAddress());
                return bytes.remaining() == 4 ? ipv4(bytes.getInt()) : new Address(bytes.getLong(), bytes.getLong());
            }
        } catch (UnknownHostException e) {
            throw notAnAddress(text);
        }
        throw notAnAddress(text);
    }

    private static BadInputException notAnAddress(String text) {
        return new BadInputException("'" + text + "' is no IP address; write it like 192.0.2.1 or 2001:db8::1");
    }

    /** Whether this is in the IPv4-mapped range. */
    public boolean isIpv4() {
        return high == 0 && (low >>> 32) == 0xffff;
    }

    @Override
    public String toString() {
        StringJoiner parts = new StringJoiner(isIpv4() ? "." : ":");
        if (isIpv4()) {
            for (int shift = 24; shift >= 0; shift -= 8) {
                parts.add(Long.toString((low >> shift) & 0xff));
            }
        } else {
            for (int group = 0; group < 8; group++) {
                parts.add(Long.toHexString(((group < 4 ? high : low) >> (48 - 16 * (group % 4))) & 0xffff));
            }
        }
        return isIpv4() ? parts.toString() : shortened(":" + parts + ":");
    }

    /** Replaces the first of the longest runs of zero groups (RFC 5952 §4.2), in text with a colon at each end. */
    private static String shortened(String groups) {
        for (int zeros = 8; zeros >= 2; zeros--) {
            int at = groups.indexOf(":0".repeat(zeros) + ":");
            if (at >= 0) {
                int end = at + 2 * zeros + 1;
                return groups.substring(Math.min(1, at), at) + "::"
                        + groups.substring(end, Math.max(end, groups.length() - 1));
            }
        }
        return groups.substring(1, groups.length() - 1);
    }
}
