package dev.lowtide.live.linux;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/**
 * A UDP socket that reports each datagram's traffic class and time of arrival. {@link UdpInbox} reads it and
 * {@link UdpOutbox} writes it. Its methods serve one thread at a time.
 */
public final class UdpSocket implements AutoCloseable {
    public static final Address ANY_IPV4 = Address.ipv4(0);

    /** A socket that is bound to this takes IPv4 too. */
    public static final Address ANY = new Address(0, 0);

    static final int SOL_IP = 0;
    static final int IP_TOS = 1;
    static final int IP_PKTINFO = 8;
    static final int SOL_IPV6 = 41;
    static final int IPV6_PKTINFO = 50;
    static final int IPV6_TCLASS = 67;
    static final int SO_TIMESTAMPNS = 35;

    private static final int IP_RECVTOS = 13;
    private static final int IPV6_V6ONLY = 26;
    private static final int IPV6_RECVPKTINFO = 49;
    private static final int IPV6_RECVTCLASS = 66;
    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;

    /** Enough to ride out a pause of some milliseconds at several gigabits a second. */
    private static final int BUFFER_BYTES = 4 << 20;

    private final Libc libc = new Libc();
    private final MemorySegment name = Arena.ofAuto().allocate(SocketName.BYTES, 8);
    private final MemorySegment nameLength = Arena.ofAuto().allocateFrom(ValueLayout.JAVA_INT, SocketName.BYTES);
    private final int fd;
    private final SocketName names;
    private Address address;
    private int port;
    private boolean connected;
    private boolean closed;
    private volatile int lastError;

    private UdpSocket(Address address) {
        this.address = address;
        boolean ipv6 = !address.isIpv4();
        names = new SocketName(ipv6);
        fd = libc.check(
                libc.socket(ipv6 ? Libc.AF_INET6 : Libc.AF_INET, Libc.SOCK_DGRAM, 0),
                "open an " + (ipv6 ? "IPv6" : "IPv4") + " socket");
    }

    /** Port 0 takes a free one. */
    public static UdpSocket bind(InetSocketAddress local) {
        return open(local, false);
    }

    /** Binds to every address of IPv6 and IPv4, or of IPv4 on a host without IPv6. */
    public static UdpSocket bindEverywhere(int port) {
        try {
            return bind(new InetSocketAddress(InetAddress.ofLiteral("::"), port));
        } catch (LinuxException e) {
            if (e.errno() != Errno.EAFNOSUPPORT) {
                throw e;
            }
            return bind(new InetSocketAddress(InetAddress.ofLiteral("0.0.0.0"), port));
        }
    }

    /** A socket on a free port that hears only this peer. */
    public static UdpSocket connect(InetSocketAddress peer) {
        return open(peer, true);
    }

    private static UdpSocket open(InetSocketAddress place, boolean connects) {
        UdpSocket socket = new UdpSocket(addressOf(place.getAddress()));
        try {
            socket.configure();
            socket.attach(place, connects);
            return socket;
        } catch (RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    private void configure() {
        enable(SOL_IP, IP_RECVTOS);
        enable(Libc.SOL_SOCKET, SO_TIMESTAMPNS);
        if (names.isIpv6()) {
            libc.check(libc.setsockopt(fd, SOL_IPV6, IPV6_V6ONLY, 0), "let an IPv6 socket take IPv4");
            enable(SOL_IPV6, IPV6_RECVTCLASS);
        }
        // Only root may pass the system's limit; others get as much as it allows.
        if (libc.setsockopt(fd, Libc.SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES) < 0
                || libc.setsockopt(fd, Libc.SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_BYTES) < 0) {
            libc.setsockopt(fd, Libc.SOL_SOCKET, SO_RCVBUF, BUFFER_BYTES);
            libc.setsockopt(fd, Libc.SOL_SOCKET, SO_SNDBUF, BUFFER_BYTES);
        }
    }

    private void enable(int level, int option) {
        libc.check(libc.setsockopt(fd, level, option, 1), "set option " + option + " of a UDP socket");
    }

    private void attach(InetSocketAddress place, boolean connects) {
        int bytes = names.write(name, 0, names.learn(place.getAddress()), place.getPort());
        int result = libc.call(Libc.function(connects ? "connect" : "bind"), fd, name.address(), bytes);
        if (result < 0) {
            throw libc.failure(result, (connects ? "reach " : "listen on ") + describe(address, place.getPort()), "");
        }
        connected = connects;

        libc.check(
                libc.call(Libc.function("getsockname"), fd, name.address(), nameLength.address()),
                "read a socket's name");

        address = names.readAddress(name, 0, address);
        port = SocketName.readPort(name, 0);
        if (isWildcard()) {
            enable(names.isIpv6() ? SOL_IPV6 : SOL_IP, names.isIpv6() ? IPV6_RECVPKTINFO : IP_PKTINFO);
        }
    }

    public static Address addressOf(InetAddress address) {
        ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
        return bytes.remaining() == 4 ? Address.ipv4(bytes.getInt()) : new Address(bytes.getLong(), bytes.getLong());
    }

    /** As in {@code 192.0.2.1:8080} or {@code [2001:db8::1]:8080}. */
    public static String describe(Address address, int port) {
        return (address.isIpv4() ? address.toString() : "[" + address + "]") + ":" + port;
    }

    /** The flow from this socket to a peer. */
    public FlowKey flowTo(InetSocketAddress peer) {
        return new FlowKey(FlowKey.UDP, address, port, names.learn(peer.getAddress()), peer.getPort());
    }

    public InetSocketAddress socketAddress(Address host, int hostPort) {
        return new InetSocketAddress(names.inetAddress(host), hostPort);
    }

    /** Whether packets of this flow leave by this socket. */
    public boolean isSourceOf(FlowKey flow) {
        return flow.sourcePort() == port
                && (address.equals(flow.source())
                        || address.equals(ANY)
                        || (address.equals(ANY_IPV4) && flow.source().isIpv4()));
    }

    public Address address() {
        return address;
    }

    public int port() {
        return port;
    }

    public int fd() {
        return fd;
    }

    /** The latest {@link Errno} of a send, or from ICMP; 0 if there has been none. Any thread may ask. */
    public int lastError() {
        return lastError;
    }

    void noteError(int errno) {
        lastError = errno;
    }

    SocketName names() {
        return names;
    }

    boolean isConnected() {
        return connected;
    }

    boolean isWildcard() {
        return address.equals(ANY) || address.equals(ANY_IPV4);
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            libc.close(fd);
        }
    }
}
