package dev.lowtide.cli;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The responder that {@code send} and {@code probe} talk to. */
final class PeerFlags {
    static final String DEFAULT_PORT = "8080";

    @Parameters(paramLabel = "HOST", description = "the name or address of the responder")
    private String host = "";

    @Option(
            names = {"-p", "--port"},
            paramLabel = "PORT",
            description = "its UDP port (default: " + DEFAULT_PORT + ")")
    private String port = DEFAULT_PORT;

    @Option(names = "-4", description = "use the name's IPv4 address")
    private boolean ipv4;

    @Option(names = "-6", description = "use the name's IPv6 address")
    private boolean ipv6;

    InetSocketAddress resolve() {
        int number = StreamFlags.read("--port", Kinds.integer(1, 65_535), port).intValue();
        if (ipv4 && ipv6) {
            throw new BadInputException("-4 and -6 exclude each other; give one of them");
        }
        InetAddress address = lookUp("HOST", host).stream()
                .filter(found -> found instanceof Inet4Address ? !ipv6 : !ipv4)
                .findFirst()
                .orElseThrow(() -> new BadInputException("HOST: '" + host + "' has no IPv"
                        + (ipv4 ? "4 address; leave out -4" : "6 address; leave out -6")));
        if (address.isMulticastAddress() || address.isAnyLocalAddress()) {
            throw new BadInputException("HOST: '" + host + "' is not one host; give the responder's own address");
        }
        return new InetSocketAddress(address, number);
    }

    /** A name's addresses. What cannot be a name is refused without asking a name server. */
    static List<InetAddress> lookUp(String place, String name) {
        if (name.matches("(\\[.*]|[^:]*):\\d+")) {
            int colon = name.lastIndexOf(':');
            throw new BadInputException(place + ": give the port apart, as in " + name.substring(0, colon) + " --port "
                    + name.substring(colon + 1));
        }
        boolean numeric = name.contains(":") || name.matches("[\\d.]*");
        try {
            if (numeric ? name.contains(":") || name.matches("\\d+(\\.\\d+){3}") : name.matches("[\\p{L}\\d_.-]+")) {
                return numeric ? List.of(InetAddress.ofLiteral(name)) : List.of(InetAddress.getAllByName(name));
            }
        } catch (UnknownHostException e) {
            throw new BadInputException(place + ": cannot find '" + name + "'; check the name, or give an address");
        } catch (IllegalArgumentException malformed) {
            // The complaint below covers it.
        }
        throw new BadInputException(
                place + ": '" + name + "' is no name or address; write it like 192.0.2.1, 2001:db8::1 or example.org");
    }

    static String describe(InetSocketAddress peer) {
        return UdpSocket.describe(UdpSocket.addressOf(peer.getAddress()), peer.getPort());
    }

    /** The failure for a peer that has never answered, with what ICMP said. */
    static RunFailure noResponder(InetSocketAddress peer, UdpSocket socket) {
        String cause = switch (socket.lastError()) {
            case Errno.ECONNREFUSED -> "nothing listens on that port";
            case Errno.EHOSTUNREACH, Errno.ENETUNREACH -> "the host cannot be reached";
            case Errno.EPERM, Errno.EACCES -> "a firewall refuses the packets";
            default -> "no answer came";
        };
        String bind = peer.getAddress().isLoopbackAddress() ? "" : " --bind " + UdpSocket.addressOf(peer.getAddress());
        return new RunFailure("no responder at " + describe(peer) + ": " + cause + ". Run 'lowtide serve" + bind
                + " --port " + peer.getPort() + "' there, and let that UDP port through any firewall");
    }
}
