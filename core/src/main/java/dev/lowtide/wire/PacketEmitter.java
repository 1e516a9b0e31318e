package dev.lowtide.wire;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.nio.ByteBuffer;

/** Writes packets with their checksums. Lengths follow from the headers and {@code payloadBytes}. Not thread-safe. */
public final class PacketEmitter {
    /** Room for any packet, in a tunnel or not. */
    public static final int MAX_BYTES = 65_536 + 256;

    private final byte[] zeros = new byte[2048];
    private int identification;

    public PacketEmitter() {}

    /** Sets the IPv4 identification of the next packet; it counts up from there. */
    public void identifyNext(int value) {
        identification = value;
    }

    /** Writes a packet with its payload, and returns its length. */
    public int emit(Packet packet, ByteBuffer out, int at) {
        return emit(packet, packet.payloadBytes, out, at);
    }

    /**
     * Writes a packet, and returns its length.
     *
     * @param realBytes how much of the payload the packet really carries; zeros stand for the rest
     */
    public int emit(Packet packet, int realBytes, ByteBuffer out, int at) {
        int length = emit(packet, packet.flow, packet.ecn, packet.reFlag, realBytes, out, at);
        identification++;
        return length;
    }

    /** Writes a packet that is inside a tunnel as IP in IP (RFC 2003, RFC 2473), whatever overhead the tunnel counts. */
    public int emitTunnelled(Packet packet, int realBytes, ByteBuffer out, int at) {
        int outerBytes = packet.ipHeaderBytes();
        int innerBytes = emit(
                packet,
                packet.label.inner().flow,
                packet.label.inner().ecn,
                packet.label.inner().reFlag,
                realBytes,
                out,
                at + outerBytes);
        int protocol = packet.label.inner().flow.source().isIpv4() ? IpHeader.IPV4_IN_IP : IpHeader.IPV6_IN_IP;
        IpHeader.emit(
                out, at, packet.flow, protocol, packet.dscp << 2 | packet.ecn.bits(), innerBytes, identification++);
        IpHeader.addReFlag(out, at, packet.flow, packet.reFlag, packet.reOption);
        return outerBytes + innerBytes;
    }

    private int emit(Packet packet, FlowKey flow, Ecn ecn, boolean reFlag, int realBytes, ByteBuffer out, int at) {
        boolean tcp = flow.protocol() == FlowKey.TCP;
        int headerBytes = tcp
                ? TcpCodec.emittedBytes(packet.tcp)
                : flow.protocol() == FlowKey.UDP ? PacketParser.UDP_HEADER_BYTES : 0;
        int transport = at + flow.ipHeaderBytes() + IpHeader.reFlagBytes(flow, reFlag, packet.reOption);
        int transportBytes = headerBytes + packet.payloadBytes;
        IpHeader.emit(out, at, flow, flow.protocol(), packet.dscp << 2 | ecn.bits(), transportBytes, identification);
        IpHeader.addReFlag(out, at, flow, reFlag, packet.reOption);
        int realEnd = emitPayload(packet, Math.min(realBytes, packet.payloadBytes), out, transport + headerBytes);
        if (headerBytes > 0) {
            out.putInt(transport, flow.sourcePort() << 16 | flow.destinationPort());
            if (tcp) {
                TcpCodec.emit(packet.tcp, out, transport);
            } else {
                out.putInt(transport + 4, transportBytes << 16);
            }
            short checksum = Checksum.finish(
                    Checksum.pseudoHeader(flow, transportBytes) + Checksum.sum(out, transport, realEnd));
            // In UDP, 0 would mean that there is no checksum (RFC 768).
            out.putShort(transport + (tcp ? 16 : 6), checksum == 0 && !tcp ? (short) -1 : checksum);
        }
        return transport + transportBytes - at;
    }

    /** Returns where the real bytes end. */
    private int emitPayload(Packet packet, int realBytes, ByteBuffer out, int at) {
        if (realBytes > 0) {
            out.put(at, packet.payload(), 0, realBytes);
        }
        for (int done = realBytes; done < packet.payloadBytes; done += zeros.length) {
            out.put(at + done, zeros, 0, Math.min(zeros.length, packet.payloadBytes - done));
        }
        return at + realBytes;
    }
}
