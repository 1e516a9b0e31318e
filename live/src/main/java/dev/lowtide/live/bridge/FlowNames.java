package dev.lowtide.live.bridge;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;

/** Names real flows, as in {@code up tcp 198.19.0.2:40000 > 198.19.0.1:5201}. */
public final class FlowNames {
    private FlowNames() {}

    /** What results call this flow. */
    public static String of(Direction direction, FlowKey key) {
        if (key.equals(FlowKey.NONE)) {
            return direction.label() + " other";
        }
        String protocol = switch (key.protocol()) {
            case 1 -> "icmp";
            case FlowKey.TCP -> "tcp";
            case FlowKey.UDP -> "udp";
            case 58 -> "icmpv6";
            default -> "ip-" + key.protocol();
        };
        return direction.label() + " " + protocol + " " + end(key.source(), key.sourcePort()) + " > "
                + end(key.destination(), key.destinationPort());
    }

    /** IPv6 addresses lose their first run of zeros. */
    static String address(Address address) {
        String text = address.toString();
        int from = text.indexOf(":0:0:");
        if (from < 0) {
            return text;
        }
        int to = from;
        while (text.startsWith(":0:", to)) {
            to += 2;
        }
        return text.substring(0, from + 1) + text.substring(to);
    }

    private static String end(Address address, int port) {
        if (port == 0) {
            return address(address);
        }
        return (address.isIpv4() ? address(address) : "[" + address(address) + "]") + ":" + port;
    }
}
