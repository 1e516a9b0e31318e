package dev.lowtide.live.socket;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.UdpSocket;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Opens sockets for the public classes, with the exceptions that Java's own sockets throw. */
final class Sockets {
    private Sockets() {}

    static UdpSocket bind(InetSocketAddress local) throws IOException {
        try {
            return resolved(local).getAddress().isAnyLocalAddress()
                    ? UdpSocket.bindEverywhere(local.getPort())
                    : UdpSocket.bind(local);
        } catch (LinuxException e) {
            throw new BindException(e.getMessage());
        }
    }

    static UdpSocket connect(InetSocketAddress peer) throws IOException {
        try {
            return UdpSocket.connect(resolved(peer));
        } catch (LinuxException e) {
            throw new SocketException(e.getMessage());
        }
    }

    static InetSocketAddress resolved(InetSocketAddress address) throws UnknownHostException {
        if (address.isUnresolved()) {
            throw new UnknownHostException(address.getHostString());
        }
        return address;
    }

    /** A timeout in nanoseconds, short enough to be added to a clock. */
    static long nanos(Duration timeout) {
        return Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), 0, Long.MAX_VALUE / 4);
    }
}
