package dev.lowtide.capture.audit;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.wire.IpHeader;

/** What codepoints, protocols and flows are called in messages and tables. */
public final class Names {
    private Names() {}

    public static String of(Ecn ecn) {
        return switch (ecn) {
            case NOT_ECT -> "Not-ECT";
            case ECT1 -> "ECT(1)";
            case ECT0 -> "ECT(0)";
            case CE -> "CE";
        };
    }

    public static String protocol(int number) {
        return switch (number) {
            case 1 -> "icmp";
            case 2 -> "igmp";
            case IpHeader.IPV4_IN_IP, IpHeader.IPV6_IN_IP -> "ipip";
            case FlowKey.TCP -> "tcp";
            case FlowKey.UDP -> "udp";
            case 33 -> "dccp";
            case 47 -> "gre";
            case FlowKey.ESP -> "esp";
            case 58 -> "icmpv6";
            case 132 -> "sctp";
            default -> Integer.toString(number);
        };
    }

    public static String of(FlowKey flow) {
        return protocol(flow.protocol()) + " " + end(flow.source(), flow.sourcePort()) + " > "
                + end(flow.destination(), flow.destinationPort());
    }

    private static String end(Address address, int port) {
        return port == 0
                ? address.toString()
                : (address.isIpv4() ? address.toString() : "[" + address + "]") + ":" + port;
    }
}
