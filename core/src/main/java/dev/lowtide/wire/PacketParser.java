package dev.lowtide.wire;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.nio.ByteBuffer;

/** Reads IP packets, and remembers where the parts of the last one lie. Not thread-safe. */
public final class PacketParser {
    static final int UDP_HEADER_BYTES = 8;

    private static final int DCCP = 33;
    private static final int SCTP = 132;
    private static final int UDP_LITE = 136;

    private final IpHeader ip = new IpHeader();
    private final FlowKeyCache keys = new FlowKeyCache();
    private int start;
    private int payloadOffset;
    private int availableEnd;

    public PacketParser() {}

    /** Reads the packet that lies whole between {@code at} and {@code end}. */
    public ParseStatus parse(ByteBuffer bytes, int at, int end, Packet out) {
        return parse(bytes, at, end, end - at, out);
    }

    /**
     * Sets the packet's flow, traffic class, sizes and TCP header, as far as the status says; it copies no payload.
     * Ports that cannot be read are 0. Checksums are not checked, since offload leaves them wrong in captures.
     *
     * @param wireBytes the length before any snapshot cut it, which stands in for a length field of 0
     */
    public ParseStatus parse(ByteBuffer bytes, int at, int end, int wireBytes, Packet out) {
        ParseStatus status = ip.parse(bytes, at, end, wireBytes);
        if (!status.hasIp()) {
            return status;
        }
        start = at;
        availableEnd = at + Math.min(end - at, ip.ipBytes);
        payloadOffset = ip.transportOffset;
        out.ecn = Ecn.ofBits(ip.trafficClass);
        out.reFlag = ip.reFlag;
        out.reOption = ip.reOption;
        out.dscp = ip.trafficClass >> 2;
        out.ipBytes = ip.ipBytes;
        out.linkBytes = ip.ipBytes;
        out.tcp.clear();
        int ports = 0;
        if (status == ParseStatus.OK && hasPorts(ip.protocol)) {
            ports = availableEnd - payloadOffset >= 4 ? bytes.getInt(payloadOffset) : 0;
            status = parseTransport(bytes, out.tcp);
        }
        out.flow = keys.get(ip, ports >>> 16, ports & 0xffff);
        out.payloadBytes = Math.max(0, ip.ipBytes - (payloadOffset - at));
        return status;
    }

    private static boolean hasPorts(int protocol) {
        return protocol == FlowKey.TCP
                || protocol == FlowKey.UDP
                || protocol == DCCP
                || protocol == SCTP
                || protocol == UDP_LITE;
    }

    private ParseStatus parseTransport(ByteBuffer bytes, TcpHeader tcp) {
        int at = ip.transportOffset;
        int claimedBytes = ip.ipBytes - (at - start);
        int fixedBytes = ip.protocol == FlowKey.TCP ? 20 : UDP_HEADER_BYTES;
        if (claimedBytes < fixedBytes) {
            return ParseStatus.MALFORMED_TRANSPORT;
        }
        if (availableEnd - at < fixedBytes) {
            return ParseStatus.TRUNCATED_TRANSPORT;
        }
        if (ip.protocol != FlowKey.TCP) {
            payloadOffset += ip.protocol == FlowKey.UDP ? UDP_HEADER_BYTES : 0;
            return ParseStatus.OK;
        }
        int headerBytes = TcpCodec.headerBytes(bytes, at);
        if (headerBytes < fixedBytes || headerBytes > claimedBytes) {
            return ParseStatus.MALFORMED_TRANSPORT;
        }
        payloadOffset += headerBytes;
        return TcpCodec.parse(bytes, at, availableEnd, tcp) ? ParseStatus.OK : ParseStatus.BAD_OPTIONS;
    }

    /** The last packet's IP header. */
    public IpHeader ip() {
        return ip;
    }

    /** Where the last packet's payload starts: after the TCP or UDP header, or else after IP's. */
    public int payloadOffset() {
        return payloadOffset;
    }

    /** How much of the last packet's payload is in the buffer. */
    public int availablePayloadBytes() {
        return Math.max(0, availableEnd - payloadOffset);
    }

    /** Whether the last packet is all there, and is no fragment. An endpoint should take no other. */
    public boolean isWhole() {
        return availableEnd - start == ip.ipBytes && !ip.isFragment();
    }

    /** Copies what there is of the last packet's payload into it. */
    public void copyPayload(ByteBuffer bytes, Packet parsed) {
        if (availablePayloadBytes() > 0) {
            bytes.get(payloadOffset, parsed.payload(), 0, availablePayloadBytes());
        }
    }

    /** Whether the last packet is whole, and its IPv4, TCP and UDP checksums are right. */
    public boolean checksumsHold(ByteBuffer bytes, Packet parsed) {
        int at = ip.transportOffset;
        if (!isWhole() || at > availableEnd) {
            return false;
        }
        boolean ipv4 = bytes.get(start) >> 4 == 4;
        if (ipv4 && Checksum.finish(Checksum.sum(bytes, start, start + 4 * (bytes.get(start) & 0xf))) != 0) {
            return false;
        }
        if (ip.protocol != FlowKey.TCP && ip.protocol != FlowKey.UDP) {
            return true;
        }
        if (ipv4
                && ip.protocol == FlowKey.UDP
                && availableEnd - at >= UDP_HEADER_BYTES
                && bytes.getShort(at + 6) == 0) {
            return true; // RFC 768: the sender computed none
        }
        return Checksum.finish(
                        Checksum.pseudoHeader(parsed.flow, availableEnd - at) + Checksum.sum(bytes, at, availableEnd))
                == 0;
    }
}
