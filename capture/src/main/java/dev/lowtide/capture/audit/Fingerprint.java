package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.Dissector;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.nio.ByteBuffer;

/** Names a packet by what no router, NAT or queue changes. */
final class Fingerprint {
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    /** Flags that segmentation offload leaves on every piece. */
    private static final int STABLE_FLAGS = TcpHeader.SYN | TcpHeader.RST | TcpHeader.ACK;

    private Fingerprint() {}

    static long ofSegment(TcpHeader tcp) {
        long hash = add(add(tcp.flags & STABLE_FLAGS, tcp.sequence), tcp.has(TcpHeader.ACK) ? tcp.acknowledgment : 0);
        return add(add(hash, tcp.hasTimestamp ? tcp.timestamp : 0), tcp.sackBlocks() > 0 ? tcp.sackEnd(0) : 0);
    }

    /** Hashes up to {@code payloadBytes} of a payload other than TCP's. */
    static long of(Dissector frame, ByteBuffer bytes, int payloadBytes) {
        Packet packet = frame.innermost();
        if (packet.flow.protocol() == FlowKey.TCP && frame.status().hasTransport()) {
            return add(ofSegment(packet.tcp), Math.min(1, packet.payloadBytes));
        }
        long hash = add(
                add(add(packet.flow.protocol(), frame.identification()), frame.fragmentOffsetBytes()),
                packet.payloadBytes);
        for (int at = frame.payloadOffset();
                at < Math.min(frame.payloadEnd(), frame.payloadOffset() + payloadBytes);
                at++) {
            hash = add(hash, bytes.get(at));
        }
        return hash;
    }

    private static long add(long hash, int value) {
        long mixed = (hash * GOLDEN + value) * GOLDEN;
        return mixed ^ (mixed >>> 29);
    }
}
