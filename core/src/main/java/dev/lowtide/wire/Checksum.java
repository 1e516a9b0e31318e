package dev.lowtide.wire;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import java.nio.ByteBuffer;

/** The Internet checksum (RFC 1071). */
public final class Checksum {
    private Checksum() {}

    /** The unfolded sum of a range's 16-bit words. */
    public static long sum(ByteBuffer bytes, int from, int to) {
        long sum = 0;
        int at = from;
        for (; at + 4 <= to; at += 4) {
            sum += Integer.toUnsignedLong(bytes.getInt(at));
        }
        for (int shift = 24; at < to; at++, shift -= 8) {
            sum += (bytes.get(at) & 0xffL) << shift;
        }
        return sum;
    }

    /** The sum of the pseudo-header of TCP and UDP (RFC 9293 §3.1, RFC 8200 §8.1). */
    public static long pseudoHeader(FlowKey flow, int transportBytes) {
        return sum(flow.source()) + sum(flow.destination()) + flow.protocol() + transportBytes;
    }

    /** The field that completes a sum; 0 if the sum already includes a correct field. */
    public static short finish(long sum) {
        long folded = sum;
        while (folded >>> 16 != 0) {
            folded = (folded & 0xffff) + (folded >>> 16);
        }
        return (short) ~folded;
    }

    /** Replaces one word of an IPv4 header, and adjusts the header's checksum (RFC 1624, equation 3). */
    static void replaceIpv4Word(ByteBuffer bytes, int header, int offset, int word) {
        int removed = (~bytes.getShort(header + 10) & 0xffff) + (~bytes.getShort(header + offset) & 0xffff);
        bytes.putShort(header + offset, (short) word);
        bytes.putShort(header + 10, finish((long) removed + (word & 0xffff)));
    }

    private static long sum(Address address) {
        long last = address.low() & 0xffffffffL;
        return address.isIpv4()
                ? last
                : last + (address.low() >>> 32) + (address.high() >>> 32) + (address.high() & 0xffffffffL);
    }
}
