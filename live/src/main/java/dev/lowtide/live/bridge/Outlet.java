package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.Port;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Writes frames to a port. If allowed, it joins TCP segments that are due together into one write, as a network card's
 * receive offload does. Segments whose headers differ, as by a mark, stay apart.
 */
final class Outlet {
    private static final int MAX_IP_BYTES = 65_535;
    private static final int LAST_UNTAGGED_IP_AT = Frame.START + 14;

    private final Port port;
    private final boolean joins;
    private final FramePool pool;
    private final SelfMeter self;
    private final Frame joined;
    /** The first of the segments that wait for {@link #flush}. From the second on, all are in {@link #joined}. */
    private @Nullable Frame first;

    private int segments;
    private int nextSequence;

    Outlet(Port port, boolean joins, Arena arena, FramePool pool, SelfMeter self) {
        this.port = port;
        this.joins = joins;
        this.pool = pool;
        this.self = self;
        joined = new Frame(arena.allocate(FramePool.MAX_FRAME_BYTES, 64));
    }

    static LinuxException gone(Port port, int result) {
        return new LinuxException("The interface " + port.name() + " has gone away (error " + -result + ").", -result);
    }

    /** Takes over a frame, which is written by the next {@link #flush} at the latest. */
    void send(Frame frame) {
        boolean joinable = joins && isJoinable(frame);
        Frame head = first;
        if (joinable && head != null && continues(head, frame)) {
            append(head, frame);
            return;
        }
        flush();
        if (joinable) {
            first = frame;
            segments = 1;
            nextSequence = frame.packet.tcp.sequence + frame.packet.payloadBytes;
        } else {
            writeAlone(frame);
        }
    }

    void flush() {
        Frame head = first;
        if (head == null) {
            return;
        }
        first = null;
        if (segments == 1) {
            writeAlone(head);
            return;
        }
        Offload.seal(
                joined, head.packet.flow, head.isIpv4() ? Offload.TCP_V4 : Offload.TCP_V6, head.packet.payloadBytes);
        write(joined, segments);
        pool.release(head);
    }

    /** Only a checksum that was left open may be replaced: a finished one could be wrong, and must stay so. */
    private static boolean isJoinable(Frame frame) {
        Packet packet = frame.packet;
        return frame.hasTcp
                && Offload.needsChecksum(frame)
                && packet.payloadBytes > 0
                && frame.ipAt <= LAST_UNTAGGED_IP_AT
                && frame.transportAt - frame.ipAt == packet.flow.ipHeaderBytes()
                && frame.payloadAt + packet.payloadBytes == frame.end
                && (packet.tcp.flags & ~(TcpHeader.PSH | TcpHeader.ECE | TcpHeader.AE)) == TcpHeader.ACK;
    }

    private boolean continues(Frame head, Frame next) {
        int ip = head.ipAt;
        int tcp = head.transportAt;
        // Everything but the lengths, the identification, the checksums, the sequence number and PSH must match.
        return next.packet.tcp.sequence == nextSequence
                && next.payloadAt == head.payloadAt
                && next.transportAt == tcp
                && next.packet.payloadBytes <= head.packet.payloadBytes
                && (segments == 1 ? head.end : joined.end) - ip + next.packet.payloadBytes <= MAX_IP_BYTES
                && (next.packet.tcp.flags & ~TcpHeader.PSH) == head.packet.tcp.flags
                && next.packet.tcp.acknowledgment == head.packet.tcp.acknowledgment
                && next.packet.tcp.window == head.packet.tcp.window
                && (head.isIpv4()
                        ? same(head, next, Frame.START, ip + 2)
                                && same(head, next, ip + 6, ip + 10)
                                && same(head, next, ip + 12, tcp + 4)
                        : same(head, next, Frame.START, ip + 4) && same(head, next, ip + 6, tcp + 4))
                && same(head, next, tcp + Offload.TCP_CHECKSUM + 2, head.payloadAt);
    }

    /** Compares a range of even length. */
    private static boolean same(Frame one, Frame other, int from, int to) {
        for (int at = from; at < to; at += 2) {
            if (one.bytes.getShort(at) != other.bytes.getShort(at)) {
                return false;
            }
        }
        return true;
    }

    private void append(Frame head, Frame next) {
        ByteBuffer bytes = joined.bytes;
        if (segments++ == 1) {
            bytes.put(0, head.bytes, 0, head.end);
            joined.end = head.end;
            joined.ipAt = head.ipAt;
            joined.transportAt = head.transportAt;
            joined.payloadAt = head.payloadAt;
            joined.hasTcp = true;
        }
        int payloadBytes = next.packet.payloadBytes;
        bytes.put(joined.end, next.bytes, next.payloadAt, payloadBytes);
        bytes.put(joined.transportAt + Offload.TCP_FLAGS, (byte) next.packet.tcp.flags);
        joined.end += payloadBytes;
        nextSequence += payloadBytes;
        boolean last = payloadBytes < head.packet.payloadBytes || next.packet.tcp.has(TcpHeader.PSH);
        pool.release(next);
        if (last) {
            flush();
        }
    }

    private void writeAlone(Frame frame) {
        Offload.finishChecksum(frame);
        write(frame, 1);
        pool.release(frame);
    }

    private void write(Frame frame, int packets) {
        int result = port.write(frame.address, frame.end);
        if (result == -Errno.ENXIO || result == -Errno.EBADFD) {
            throw gone(port, result);
        }
        for (int lost = 0; result < 0 && lost < packets; lost++) {
            self.count(result == -Errno.EMSGSIZE ? Incident.TOO_LONG : Incident.REFUSED);
        }
    }
}
