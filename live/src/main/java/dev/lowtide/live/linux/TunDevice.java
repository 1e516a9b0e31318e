package dev.lowtide.live.linux;

import java.lang.foreign.*;

/**
 * A TUN interface in the calling thread's network namespace: each read or write is one IP packet, and never blocks.
 * An interface that this made goes away when it is closed or the process dies. One thread at a time may use it.
 */
public final class TunDevice implements AutoCloseable {
    private static final String PATH = "/dev/net/tun";
    private static final long TUNSETIFF = 0x400454ca;
    private static final long TUNSETOFFLOAD = 0x400454d0;
    private static final int IFF_TUN = 0x1;
    private static final int IFF_NO_PI = 0x1000;
    private static final int IFF_VNET_HDR = 0x4000;
    /** TUN_F_CSUM, TUN_F_TSO4, TUN_F_TSO6 and TUN_F_TSO_ECN. */
    private static final int TCP_OFFLOADS = 0xf;

    private final Libc libc = new Libc();
    private final int fd;
    private final String name;
    private boolean closed;

    private TunDevice(String wanted, boolean virtioHeader, boolean offloads) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment request = InterfaceRequest.of(arena, wanted);
            request.set(ValueLayout.JAVA_SHORT, InterfaceRequest.VALUE, (short)
                    (IFF_TUN | IFF_NO_PI | (virtioHeader ? IFF_VNET_HDR : 0)));
            fd = libc.open(PATH, Libc.O_RDWR | Libc.O_NONBLOCK);
            if (fd < 0) {
                throw libc.failure(
                        fd,
                        "open " + PATH,
                        fd == -Errno.EACCES
                                ? "Allow it with: chmod 666 " + PATH
                                : "Load the driver with 'modprobe tun'; give a container '--device " + PATH
                                        + " --cap-add NET_ADMIN'.");
            }
            int result = libc.ioctl(fd, TUNSETIFF, request.address());
            if (result >= 0 && offloads) {
                result = libc.ioctl(fd, TUNSETOFFLOAD, TCP_OFFLOADS);
            }
            if (result < 0) {
                libc.close(fd);
            }
            String action = "make the TUN interface " + wanted.replace("%d", "");
            if (result == -Errno.EBUSY || result == -Errno.EINVAL) {
                throw libc.failure(result, action, "That name is in use; choose another.");
            }
            libc.check(result, action);
            name = request.getString(0);
        }
    }

    /** Makes the interface, or attaches to a persistent one. Linux replaces {@code %d} in the name by a free number. */
    public static TunDevice open(String name) {
        return new TunDevice(name, false, false);
    }

    /** As {@link #open}, but a virtio-net header precedes each packet, which offloads let be up to 64 KiB. */
    static TunDevice openWithVirtioHeader(String name, boolean offloads) {
        return new TunDevice(name, true, offloads);
    }

    public String name() {
        return name;
    }

    public int fd() {
        return fd;
    }

    /** Returns the packet's length, or a negated {@link Errno}: EAGAIN when none waits. */
    public int read(long address, int capacityBytes) {
        return libc.read(fd, address, capacityBytes);
    }

    /** Returns the length, or a negated {@link Errno}. */
    public int write(long address, int bytes) {
        return libc.write(fd, address, bytes);
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            libc.close(fd);
        }
    }
}
