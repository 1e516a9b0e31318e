package dev.lowtide.live.linux;

import static java.lang.foreign.ValueLayout.*;

import dev.lowtide.param.BadInputException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** All that an Ethernet interface receives, and a way to send on it (packet(7)). Closing it undoes every setting. */
public final class PacketSocket implements Port {
    private static final int AF_PACKET = 17;
    private static final int SOCK_RAW = 3;
    private static final int SOL_PACKET = 263;
    private static final int PACKET_ADD_MEMBERSHIP = 1;
    private static final int PACKET_STATISTICS = 6;
    private static final int PACKET_AUXDATA = 8;
    private static final int PACKET_VNET_HDR = 15;
    private static final int PACKET_IGNORE_OUTGOING = 23;
    private static final short PACKET_MR_PROMISC = 1;
    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int MSG_TRUNC = 0x20;
    private static final short ETH_P_ALL = 3;
    private static final long SIOCGIFFLAGS = 0x8913;
    private static final long SIOCGIFHWADDR = 0x8927;
    private static final long SIOCGIFINDEX = 0x8933;
    private static final int ARPHRD_ETHER = 1;
    private static final int IFF_UP = 1;
    private static final int TP_STATUS_VLAN_VALID = 0x10;
    private static final int BUFFER_BYTES = 16 << 20;
    private static final int TAG_BYTES = 4;
    private static final int TAG_AT = VIRTIO_BYTES + 12;

    // One block holds struct msghdr, its iovec, and a cmsghdr with struct tpacket_auxdata.
    private static final int MESSAGE_IOV = 16;
    private static final int MESSAGE_IOV_COUNT = 24;
    private static final int MESSAGE_CONTROL = 32;
    private static final int MESSAGE_CONTROL_BYTES = 40;
    private static final int IOV = 56;
    private static final int CONTROL = 72;
    private static final int CONTROL_BYTES = 40;
    private static final int AUX_STATUS = CONTROL + 16;
    private static final int AUX_VLAN_TCI = AUX_STATUS + 16;
    private static final int AUX_VLAN_TPID = AUX_STATUS + 18;

    private final Libc libc = new Libc();
    private final Libc statisticsLibc = new Libc();
    private final MemorySegment recvmsg = Libc.function("recvmsg");
    private final MemorySegment message = Arena.ofAuto().allocate(CONTROL + CONTROL_BYTES, 8);
    private final MemorySegment statistics = Arena.ofAuto().allocate(8, 8);

    @SuppressWarnings("restricted")
    private final MemorySegment memory = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private final String name;
    private final int fd;
    private final int index;
    private long overruns;
    private boolean closed;

    public PacketSocket(String name) {
        this.name = name;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment request = InterfaceRequest.of(arena, name);
            // With protocol 0 it hears nothing until it is bound.
            fd = libc.check(libc.socket(AF_PACKET, SOCK_RAW | Libc.O_NONBLOCK, 0), "open a packet socket");
            try {
                index = examine(request);
                attach(arena);
            } catch (RuntimeException e) {
                libc.close(fd);
                throw e;
            }
        }
        message.set(JAVA_LONG, MESSAGE_IOV, message.address() + IOV);
        message.set(JAVA_LONG, MESSAGE_IOV_COUNT, 1);
        message.set(JAVA_LONG, MESSAGE_CONTROL, message.address() + CONTROL);
    }

    private int examine(MemorySegment request) {
        if (libc.ioctl(fd, SIOCGIFINDEX, request.address()) < 0) {
            throw new BadInputException("there is no interface '" + name + "'; 'ip link' lists those that there are");
        }
        int found = request.get(JAVA_INT, InterfaceRequest.VALUE);
        libc.check(libc.ioctl(fd, SIOCGIFHWADDR, request.address()), "examine " + name);
        if (request.get(JAVA_SHORT, InterfaceRequest.VALUE) != ARPHRD_ETHER) {
            throw new BadInputException(name + " is no Ethernet interface; use a physical port, a veth or a TAP");
        }
        libc.check(libc.ioctl(fd, SIOCGIFFLAGS, request.address()), "examine " + name);
        if ((request.get(JAVA_SHORT, InterfaceRequest.VALUE) & IFF_UP) == 0) {
            throw new BadInputException(name + " is down; bring it up with: ip link set dev " + name + " up");
        }
        return found;
    }

    private void attach(Arena arena) {
        String action = "listen on " + name;
        for (int option : new int[] {PACKET_VNET_HDR, PACKET_AUXDATA, PACKET_IGNORE_OUTGOING}) {
            libc.check(libc.setsockopt(fd, SOL_PACKET, option, 1), action);
        }
        // Only real root may pass the system's limits on buffers.
        if (libc.setsockopt(fd, Libc.SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES) < 0) {
            libc.setsockopt(fd, Libc.SOL_SOCKET, SO_RCVBUF, BUFFER_BYTES);
        }
        if (libc.setsockopt(fd, Libc.SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_BYTES) < 0) {
            libc.setsockopt(fd, Libc.SOL_SOCKET, SO_SNDBUF, BUFFER_BYTES);
        }
        MemorySegment membership = arena.allocate(16, 4);
        membership.set(JAVA_INT, 0, index);
        membership.set(JAVA_SHORT, 4, PACKET_MR_PROMISC);
        libc.check(libc.setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, membership.address(), 16), action);
        MemorySegment address = arena.allocate(20, 4);
        address.set(JAVA_SHORT, 0, (short) AF_PACKET);
        address.set(JAVA_SHORT, 2, Short.reverseBytes(ETH_P_ALL));
        address.set(JAVA_INT, 4, index);
        libc.check(libc.bind(fd, address.address(), 20), action);
    }

    /** The kernel's number for the interface, which its other names share. */
    public int index() {
        return index;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int fd() {
        return fd;
    }

    @Override
    public boolean isEthernet() {
        return true;
    }

    @Override
    public int read(long address, int capacityBytes) {
        int roomBytes = capacityBytes - TAG_BYTES;
        message.set(JAVA_LONG, IOV, address);
        message.set(JAVA_LONG, IOV + 8, roomBytes);
        message.set(JAVA_LONG, MESSAGE_CONTROL_BYTES, CONTROL_BYTES);
        int length = libc.call(recvmsg, fd, message.address(), MSG_TRUNC);
        if (length > roomBytes) {
            return length + TAG_BYTES;
        }
        if (length < TAG_AT || (message.get(JAVA_INT, AUX_STATUS) & TP_STATUS_VLAN_VALID) == 0) {
            return length;
        }
        restoreVlanTag(address, length);
        return length + TAG_BYTES;
    }

    /** The kernel takes the outer tag off every frame, and reports it apart. */
    private void restoreVlanTag(long address, int length) {
        long tag = address + TAG_AT;
        MemorySegment.copy(memory, tag, memory, tag + TAG_BYTES, length - TAG_AT);
        memory.set(JAVA_SHORT_UNALIGNED, tag, Short.reverseBytes(message.get(JAVA_SHORT, AUX_VLAN_TPID)));
        memory.set(JAVA_SHORT_UNALIGNED, tag + 2, Short.reverseBytes(message.get(JAVA_SHORT, AUX_VLAN_TCI)));
        long checksumStart = address + 6;
        memory.set(JAVA_SHORT_UNALIGNED, checksumStart, (short)
                (memory.get(JAVA_SHORT_UNALIGNED, checksumStart) + TAG_BYTES));
    }

    @Override
    public int write(long address, int bytes) {
        return libc.write(fd, address, bytes);
    }

    @Override
    public synchronized long overruns() {
        if (!closed && statisticsLibc.getsockopt(fd, SOL_PACKET, PACKET_STATISTICS, statistics.address(), 8) == 0) {
            overruns += Integer.toUnsignedLong(statistics.get(JAVA_INT, 4));
        }
        return overruns;
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            libc.close(fd);
        }
    }
}
