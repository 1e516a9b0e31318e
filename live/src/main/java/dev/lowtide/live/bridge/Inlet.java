package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.Port;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.scenario.Limits;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/** Reads a port, and turns what it reads into parsed frames of the size that a wire would carry. */
final class Inlet {
    /** Takes over a frame. */
    @FunctionalInterface
    interface Sink {
        void accept(Frame frame, long nowNanos);
    }

    private static final int ETHER_TYPE_AT = Frame.START + 12;
    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86dd;
    private static final int VLAN = 0x8100;
    private static final int SERVICE_VLAN = 0x88a8;

    private final Port port;
    private final boolean ethernet;
    private final FramePool pool;
    private final SelfMeter self;
    private final Sink sink;
    private final Frame incoming;
    private final PacketParser parser = new PacketParser();

    Inlet(Port port, Arena arena, FramePool pool, SelfMeter self, Sink sink) {
        this.port = port;
        this.pool = pool;
        this.self = self;
        this.sink = sink;
        ethernet = port.isEthernet();
        incoming = new Frame(arena.allocate(FramePool.MAX_FRAME_BYTES, 64));
    }

    /** Reads once. Returns the number of packets that this stood for, which is 0 only if nothing waited. */
    int read(long nowNanos) {
        int length = port.read(incoming.address, FramePool.MAX_FRAME_BYTES);
        if (length == -Errno.EAGAIN || length == -Errno.EINTR || length == -Errno.ENETDOWN) {
            return 0;
        }
        if (length == -Errno.EINVAL || length > FramePool.MAX_FRAME_BYTES) {
            self.count(Incident.UNSPLITTABLE);
            return 1;
        }
        if (length < Frame.START) {
            throw Outlet.gone(port, length);
        }
        incoming.end = length;
        if (Offload.type(incoming) != Offload.NONE) {
            return split(nowNanos);
        }
        Frame frame = acquire(length);
        if (frame != null) {
            frame.bytes.put(0, incoming.bytes, 0, length);
            pass(frame, nowNanos);
        }
        return 1;
    }

    private int split(long nowNanos) {
        Incident oddity = parse(incoming);
        if ((oddity != null && oddity != Incident.OVERSIZED) || !Offload.canSplit(incoming)) {
            self.count(Incident.UNSPLITTABLE);
            return 1;
        }
        int segmentBytes = Offload.segmentBytes(incoming);
        int number = 0;
        for (int left = incoming.end - incoming.payloadAt; left > 0; left -= segmentBytes, number++) {
            Frame part = acquire(incoming.payloadAt + Math.min(left, segmentBytes));
            if (part != null) {
                Offload.cut(incoming, number, part);
                pass(part, nowNanos);
            }
        }
        return number;
    }

    private @Nullable Frame acquire(int bytes) {
        Frame frame = pool.acquire(bytes);
        if (frame == null) {
            self.count(Incident.NO_MEMORY);
        }
        return frame;
    }

    private void pass(Frame frame, long nowNanos) {
        Incident oddity = parse(frame);
        if (oddity != null) {
            self.count(oddity);
        }
        frame.arrivedEcn = frame.packet.ecn;
        sink.accept(frame, nowNanos);
    }

    /** Sets the frame's packet and offsets, and returns what is odd about it, if anything. */
    private @Nullable Incident parse(Frame frame) {
        Packet packet = frame.packet;
        int at = ethernet ? ipAfterEthernet(frame) : Frame.START;
        if (at == Frame.NOT_IP) {
            makeOpaque(frame);
            return Incident.NOT_IP;
        }
        ParseStatus status = parser.parse(frame.bytes, at, frame.end, packet);
        if (!status.hasIp()) {
            makeOpaque(frame);
            return Incident.MALFORMED;
        }
        frame.ipAt = at;
        frame.transportAt = parser.ip().transportOffset();
        frame.payloadAt = parser.payloadOffset();
        frame.hasTcp = status.hasTransport() && packet.flow.protocol() == FlowKey.TCP;
        if (packet.ipBytes > frame.end - at) {
            packet.ipBytes = frame.end - at;
            packet.payloadBytes = parser.availablePayloadBytes();
            return Incident.MALFORMED;
        }
        if (parser.ip().isFragment()) {
            return Incident.FRAGMENT;
        }
        if (status != ParseStatus.OK) {
            return Incident.MALFORMED;
        }
        return packet.ipBytes > Limits.MTU_BYTES ? Incident.OVERSIZED : null;
    }

    private static int ipAfterEthernet(Frame frame) {
        for (int at = ETHER_TYPE_AT; at + 2 <= frame.end; at += 4) {
            int type = frame.bytes.getChar(at);
            if (type != VLAN && type != SERVICE_VLAN) {
                return type == IPV4 || type == IPV6 ? at + 2 : Frame.NOT_IP;
            }
        }
        return Frame.NOT_IP;
    }

    /** What cannot be read queues as Not-ECT, and counts for its length after the link's header. */
    private void makeOpaque(Frame frame) {
        frame.ipAt = Frame.NOT_IP;
        frame.hasTcp = false;
        Packet packet = frame.packet;
        packet.flow = FlowKey.NONE;
        packet.ecn = Ecn.NOT_ECT;
        packet.dscp = 0;
        packet.reFlag = false;
        packet.reOption = false;
        packet.payloadBytes = 0;
        packet.ipBytes = Math.max(1, frame.end - (ethernet ? ETHER_TYPE_AT + 2 : Frame.START));
    }
}
