package dev.lowtide.live.linux;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;

/** Writes datagrams to a socket in batches, each with its own traffic class. It serves one thread at a time. */
public final class UdpOutbox {
    private static final MemorySegment SENDMMSG = Libc.function("sendmmsg");

    private final Libc libc = new Libc();
    private final UdpSocket socket;
    private final MessageVector vector;
    private final MemorySegment memory;
    private final int flags;
    private int count;

    /** If it {@code blocks}, a full socket makes it wait; otherwise what does not fit is lost, as in any queue. */
    public UdpOutbox(UdpSocket socket, int slots, int maxBytes, boolean blocks) {
        this.socket = socket;
        vector = new MessageVector(slots, maxBytes);
        memory = vector.memory;
        flags = blocks ? 0 : MessageVector.MSG_DONTWAIT;
    }

    public boolean isFull() {
        return count == vector.slots;
    }

    /** Copies a packet into the batch, which must have room. */
    public void add(Packet packet) {
        int slot = count++;
        FlowKey flow = packet.flow;
        Objects.checkIndex(packet.payloadBytes, vector.payloadBytes + 1);
        MemorySegment.copy(
                packet.payload(), 0, memory, ValueLayout.JAVA_BYTE, vector.payload(slot), packet.payloadBytes);
        int nameBytes = socket.isConnected()
                ? 0
                : socket.names().write(memory, vector.name(slot), flow.destination(), flow.destinationPort());

        // An IPv6 socket hands IPv4 peers to Linux's IPv4 code, which ignores IPV6_TCLASS.
        boolean ipv4 = flow.destination().isIpv4();
        int level = ipv4 ? UdpSocket.SOL_IP : UdpSocket.SOL_IPV6;
        long at = begin(vector.control(slot), level, ipv4 ? UdpSocket.IP_TOS : UdpSocket.IPV6_TCLASS, 4);
        memory.set(ValueLayout.JAVA_INT, at, packet.dscp << 2 | packet.ecn.bits());
        at += 8;

        // An answer must come from the address that was asked, which need not be the one that routing picks.
        if (socket.isWildcard() && !flow.source().equals(socket.address())) {
            if (ipv4) {
                at = begin(at, level, UdpSocket.IP_PKTINFO, 12);
                memory.set(ValueLayout.JAVA_INT, at, 0);
                memory.set(SocketName.NETWORK_INT, at + 4, (int) flow.source().low());
                at += 16;
            } else {
                at = begin(at, level, UdpSocket.IPV6_PKTINFO, 20);
                memory.set(SocketName.NETWORK_LONG, at, flow.source().high());
                memory.set(SocketName.NETWORK_LONG, at + 8, flow.source().low());
                memory.set(ValueLayout.JAVA_INT, at + 16, 0);
                at += 24;
            }
        }
        vector.setLengths(slot, nameBytes, at - vector.control(slot), packet.payloadBytes);
    }

    /** Writes a control message's header, and returns where its data go. */
    private long begin(long at, int level, int type, int dataBytes) {
        memory.set(ValueLayout.JAVA_LONG, at, (long) MessageVector.CONTROL_HEADER_BYTES + dataBytes);
        memory.set(ValueLayout.JAVA_INT, at + 8, level);
        memory.set(ValueLayout.JAVA_INT, at + 12, type);
        return at + MessageVector.CONTROL_HEADER_BYTES;
    }

    /** Sends the batch, less any datagram that Linux refuses. Returns the last such {@link Errno}, or 0. */
    public int flush() {
        int refusal = 0;
        boolean retried = false;
        for (int next = 0; next < count; ) {
            int sent =
                    libc.call(SENDMMSG, socket.fd(), memory.address() + vector.header(next), count - next, flags, 0, 0);
            if (sent > 0) {
                next += sent;
                retried = false;
            } else if (sent != -Errno.EINTR) {
                socket.noteError(-sent);
                // The first failure may only report ICMP about an earlier datagram.
                if (retried) {
                    refusal = -sent;
                    next++;
                }
                retried = !retried;
            }
        }
        count = 0;
        return refusal;
    }
}
