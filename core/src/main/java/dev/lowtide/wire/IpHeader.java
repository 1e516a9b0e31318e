package dev.lowtide.wire;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The IPv4 header (RFC 791), and the IPv6 header with its extensions (RFC 8200), as last parsed. */
public final class IpHeader {
    public static final int IPV4_IN_IP = 4;
    public static final int IPV6_IN_IP = 41;

    private static final int HOP_BY_HOP = 0;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int AUTHENTICATION = 51;
    private static final int DESTINATION_OPTIONS = 60;
    private static final int RE_FLAG = 0x8000;
    private static final int DONT_FRAGMENT = 0x4000;
    private static final int MORE_FRAGMENTS = 0x2000;
    private static final int HOP_LIMIT = 64;
    private static final long MAPPED = Address.ipv4(0).low();

    long sourceHigh;
    long sourceLow;
    long destinationHigh;
    long destinationLow;
    int protocol;
    int trafficClass;
    int ipBytes;
    int transportOffset;
    boolean reFlag;
    boolean reOption;

    private int identification;
    private int fragmentOffsetBytes;
    private boolean moreFragments;

    IpHeader() {}

    /** The number that the fragments of one datagram share; 0 for IPv6 without a fragment header. */
    public int identification() {
        return identification;
    }

    public int fragmentOffsetBytes() {
        return fragmentOffsetBytes;
    }

    public boolean isFragment() {
        return moreFragments || fragmentOffsetBytes > 0;
    }

    /** Where in the buffer the header after IP's starts. */
    public int transportOffset() {
        return transportOffset;
    }

    /** The ECN field from a header's first two bytes alone, or null if they are not IP's. */
    public static @Nullable Ecn ecnOf(ByteBuffer bytes, int at) {
        int word = bytes.getChar(at);
        if (word >> 12 == 6) {
            return Ecn.ofBits(word >> 4);
        }
        return word >> 12 == 4 && word >> 8 >= 0x45 ? Ecn.ofBits(word) : null;
    }

    /** Sets the ECN field of the packet at {@code at}, which must have parsed, and keeps IPv4's checksum right. */
    public static void setEcn(ByteBuffer bytes, int at, Ecn ecn) {
        int word = bytes.getChar(at);
        if (word >> 12 == 4) {
            Checksum.replaceIpv4Word(bytes, at, 0, (word & ~3) | ecn.bits());
        } else {
            bytes.putShort(at, (short) ((word & ~0x30) | ecn.bits() << 4));
        }
    }

    ParseStatus parse(ByteBuffer bytes, int at, int end, int wireBytes) {
        identification = 0;
        fragmentOffsetBytes = 0;
        moreFragments = false;
        reFlag = false;
        reOption = false;
        if (at >= end) {
            return ParseStatus.TRUNCATED_IP;
        }
        ParseStatus status = switch ((bytes.get(at) & 0xff) >> 4) {
            case 4 -> parseIpv4(bytes, at, end, wireBytes);
            case 6 -> parseIpv6(bytes, at, end, wireBytes);
            default -> ParseStatus.MALFORMED_IP;
        };
        return status == ParseStatus.OK && fragmentOffsetBytes > 0 ? ParseStatus.LATER_FRAGMENT : status;
    }

    private ParseStatus parseIpv4(ByteBuffer bytes, int at, int end, int wireBytes) {
        if (end - at < 20) {
            return ParseStatus.TRUNCATED_IP;
        }
        int headerBytes = 4 * (bytes.get(at) & 0xf);
        int length = bytes.getChar(at + 2);
        ipBytes = length == 0 ? wireBytes : length; // segmentation offload leaves the length open
        if (headerBytes < 20 || ipBytes < headerBytes) {
            return ParseStatus.MALFORMED_IP;
        }
        trafficClass = bytes.get(at + 1) & 0xff;
        identification = bytes.getChar(at + 4);
        int fragment = bytes.getChar(at + 6);
        reFlag = (fragment & RE_FLAG) != 0;
        moreFragments = (fragment & MORE_FRAGMENTS) != 0;
        fragmentOffsetBytes = 8 * (fragment & 0x1fff);
        protocol = bytes.get(at + 9) & 0xff;
        sourceHigh = 0;
        sourceLow = MAPPED | Integer.toUnsignedLong(bytes.getInt(at + 12));
        destinationHigh = 0;
        destinationLow = MAPPED | Integer.toUnsignedLong(bytes.getInt(at + 16));
        transportOffset = at + headerBytes;
        return transportOffset > end ? ParseStatus.TRUNCATED_TRANSPORT : skipExtensions(bytes, at, end, false);
    }

    private ParseStatus parseIpv6(ByteBuffer bytes, int at, int end, int wireBytes) {
        if (end - at < 40) {
            return ParseStatus.TRUNCATED_IP;
        }
        trafficClass = (bytes.getChar(at) >> 4) & 0xff;
        int length = bytes.getChar(at + 4);
        ipBytes = length == 0 ? Math.max(40, wireBytes) : 40 + length; // a jumbogram (RFC 2675), or offload
        protocol = bytes.get(at + 6) & 0xff;
        sourceHigh = bytes.getLong(at + 8);
        sourceLow = bytes.getLong(at + 16);
        destinationHigh = bytes.getLong(at + 24);
        destinationLow = bytes.getLong(at + 32);
        transportOffset = at + 40;
        return skipExtensions(bytes, at, end, true);
    }

    private ParseStatus skipExtensions(ByteBuffer bytes, int at, int end, boolean ipv6) {
        while (fragmentOffsetBytes == 0 && (protocol == AUTHENTICATION || (ipv6 && isIpv6Extension()))) {
            int header = transportOffset;
            if (end - header < 8) {
                return ParseStatus.TRUNCATED_TRANSPORT;
            }
            int units = bytes.get(header + 1) & 0xff;
            if (protocol == HOP_BY_HOP && header == at + 40) {
                int flag = CongestionOption.find(bytes, header, Math.min(end, header + 8 * (units + 1)));
                reOption = flag != CongestionOption.NONE;
                reFlag = reOption && bytes.get(flag) < 0;
            } else if (protocol == FRAGMENT) {
                fragmentOffsetBytes = bytes.getChar(header + 2) & ~7;
                moreFragments = (bytes.get(header + 3) & 1) != 0;
                identification = bytes.getInt(header + 4);
            }
            transportOffset +=
                    protocol == FRAGMENT ? 8 : protocol == AUTHENTICATION ? 4 * (units + 2) : 8 * (units + 1);
            protocol = bytes.get(header) & 0xff;
            if (transportOffset - at > ipBytes) {
                return ParseStatus.MALFORMED_TRANSPORT;
            }
        }
        return transportOffset > end ? ParseStatus.TRUNCATED_TRANSPORT : ParseStatus.OK;
    }

    private boolean isIpv6Extension() {
        return protocol == HOP_BY_HOP || protocol == ROUTING || protocol == FRAGMENT || protocol == DESTINATION_OPTIONS;
    }

    /** Writes a header of {@link FlowKey#ipHeaderBytes()} before {@code contentBytes} of {@code protocol}. */
    static void emit(
            ByteBuffer out,
            int at,
            FlowKey flow,
            int protocol,
            int trafficClass,
            int contentBytes,
            int identification) {
        if (flow.source().isIpv4()) {
            out.putInt(at, 0x45 << 24 | trafficClass << 16 | (20 + contentBytes));
            out.putInt(at + 4, identification << 16 | DONT_FRAGMENT);
            out.putInt(at + 8, HOP_LIMIT << 24 | protocol << 16);
            out.putInt(at + 12, (int) flow.source().low());
            out.putInt(at + 16, (int) flow.destination().low());
            out.putShort(at + 10, Checksum.finish(Checksum.sum(out, at, at + 20)));
        } else {
            out.putInt(at, 6 << 28 | trafficClass << 20);
            out.putInt(at + 4, contentBytes << 16 | protocol << 8 | HOP_LIMIT);
            out.putLong(at + 8, flow.source().high());
            out.putLong(at + 16, flow.source().low());
            out.putLong(at + 24, flow.destination().high());
            out.putLong(at + 32, flow.destination().low());
        }
    }

    /** The room that {@link #addReFlag} needs after the header. */
    static int reFlagBytes(FlowKey flow, boolean reFlag, boolean reOption) {
        return (reFlag || reOption) && !flow.source().isIpv4() ? Packet.RE_OPTION_BYTES : 0;
    }

    /** Adds re-ECN's RE flag to a header just emitted: in IPv4's reserved bit, or in an IPv6 option (re-ECN §5). */
    static void addReFlag(ByteBuffer out, int at, FlowKey flow, boolean reFlag, boolean reOption) {
        if (reFlagBytes(flow, reFlag, reOption) > 0) {
            CongestionOption.emit(out, at + 40, out.get(at + 6) & 0xff, reFlag);
            out.putShort(at + 4, (short) (out.getChar(at + 4) + Packet.RE_OPTION_BYTES));
            out.put(at + 6, (byte) HOP_BY_HOP);
        } else if (reFlag) {
            Checksum.replaceIpv4Word(out, at, 6, out.getChar(at + 6) | RE_FLAG);
        }
    }
}
