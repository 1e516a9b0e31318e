package dev.lowtide.live.linux;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Envelope;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;

/** Reads a socket's datagrams in batches, without waiting. It serves one thread at a time. */
public final class UdpInbox {
    private static final MemorySegment RECVMMSG = Libc.function("recvmmsg");
    private static final MemorySegment CLOCK_GETTIME = Libc.function("clock_gettime");
    private static final int CLOCK_REALTIME = 0;

    /** Makes Linux give a datagram's whole length, even if it did not fit. */
    private static final int MSG_TRUNC = 0x20;

    /** Timestamps are of the wall clock. A longer wait than this is taken for a step of that clock. */
    private static final long MAX_WAIT_NANOS = 1_000_000_000;

    private final Libc libc = new Libc();
    private final MemorySegment timespec = Arena.ofAuto().allocate(16, 8);
    private final UdpSocket socket;
    private final MessageVector vector;
    private final MemorySegment memory;
    private int filled;
    private long wallNanos;
    private FlowKey flow = FlowKey.NONE;
    private long waitedNanos;

    /** Of a datagram longer than {@code maxBytes}, only so many bytes are kept. */
    public UdpInbox(UdpSocket socket, int slots, int maxBytes) {
        this.socket = socket;
        vector = new MessageVector(slots, maxBytes);
        memory = vector.memory;
    }

    /** Takes up to so many waiting datagrams, and returns their number. Errors from ICMP are noted in the socket. */
    public int fill(int most) {
        for (int slot = 0; slot < filled; slot++) {
            vector.setLengths(slot, SocketName.BYTES, MessageVector.CONTROL_BYTES, vector.payloadBytes);
        }
        int flags = MessageVector.MSG_DONTWAIT | MSG_TRUNC;
        int result = libc.call(RECVMMSG, socket.fd(), memory.address(), Math.min(most, vector.slots), flags, 0, 0);
        filled = Math.max(0, result);
        if (result > 0) {
            libc.call(CLOCK_GETTIME, CLOCK_REALTIME, timespec.address(), 0);
            wallNanos = nanosAt(timespec, 0);
        } else if (result < 0 && result != -Errno.EAGAIN && result != -Errno.EINTR) {
            socket.noteError(-result);
        }
        return filled;
    }

    /** Writes one datagram of the batch into a packet. */
    public void read(int slot, Packet packet) {
        SocketName names = socket.names();
        Address local = socket.address();
        int trafficClass = 0;
        waitedNanos = 0;
        long at = vector.control(slot);
        long end = at + memory.get(ValueLayout.JAVA_LONG, vector.header(slot) + MessageVector.CONTROL_LENGTH);
        for (; at < end; at += MessageVector.aligned(memory.get(ValueLayout.JAVA_LONG, at))) {
            int level = memory.get(ValueLayout.JAVA_INT, at + 8);
            int type = memory.get(ValueLayout.JAVA_INT, at + 12);
            long data = at + MessageVector.CONTROL_HEADER_BYTES;
            if (level == Libc.SOL_SOCKET && type == UdpSocket.SO_TIMESTAMPNS) {
                long nanos = wallNanos - nanosAt(memory, data);
                waitedNanos = nanos < 0 || nanos > MAX_WAIT_NANOS ? 0 : nanos;
            } else if (level == UdpSocket.SOL_IP && type == UdpSocket.IP_TOS) {
                trafficClass = memory.get(ValueLayout.JAVA_BYTE, data) & 0xff;
            } else if (level == UdpSocket.SOL_IPV6 && type == UdpSocket.IPV6_TCLASS) {
                trafficClass = memory.get(ValueLayout.JAVA_INT, data) & 0xff;
            } else if (level == UdpSocket.SOL_IP && type == UdpSocket.IP_PKTINFO) {
                local = names.readBareAddress(memory, data + 4, flow.destination());
            } else if (level == UdpSocket.SOL_IPV6 && type == UdpSocket.IPV6_PKTINFO) {
                local = names.readBareAddress(memory, data, flow.destination());
            }
        }
        Address peer = names.readAddress(memory, vector.name(slot), flow.source());
        int peerPort = SocketName.readPort(memory, vector.name(slot));
        if (peerPort != flow.sourcePort() || !peer.equals(flow.source()) || !local.equals(flow.destination())) {
            flow = new FlowKey(FlowKey.UDP, peer, peerPort, local, socket.port());
        }
        int bytes = memory.get(ValueLayout.JAVA_INT, vector.header(slot) + MessageVector.RECEIVED_LENGTH);
        byte[] payload = Envelope.address(packet, flow, Ecn.ofBits(trafficClass), trafficClass >> 2, bytes);
        int kept = Math.min(bytes, vector.payloadBytes);
        MemorySegment.copy(memory, ValueLayout.JAVA_BYTE, vector.payload(slot), payload, 0, kept);
        Arrays.fill(payload, kept, bytes, (byte) 0);
    }

    /** How long the datagram that was last read had waited in the socket when its batch was taken. */
    public long waitedNanos() {
        return waitedNanos;
    }

    private static long nanosAt(MemorySegment memory, long at) {
        return memory.get(ValueLayout.JAVA_LONG, at) * 1_000_000_000 + memory.get(ValueLayout.JAVA_LONG, at + 8);
    }
}
