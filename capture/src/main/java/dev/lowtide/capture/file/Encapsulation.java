package dev.lowtide.capture.file;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.wire.IpHeader;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The tunnels whose inner packets can be read. */
public enum Encapsulation {
    IP_IN_IP("IP-in-IP"),
    GRE("GRE"),
    VXLAN("VXLAN"),
    GENEVE("Geneve");

    private static final int GRE_PROTOCOL = 47;
    private static final int VXLAN_PORT = 4789;
    private static final int LINUX_VXLAN_PORT = 8472;
    private static final int GENEVE_PORT = 6081;

    private final String title;

    Encapsulation(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** The tunnel that a flow's protocol and port stand for, if any. */
    public static @Nullable Encapsulation of(FlowKey flow) {
        return switch (flow.protocol()) {
            case IpHeader.IPV4_IN_IP, IpHeader.IPV6_IN_IP -> IP_IN_IP;
            case GRE_PROTOCOL -> GRE;
            case FlowKey.UDP ->
                switch (flow.destinationPort()) {
                    case VXLAN_PORT, LINUX_VXLAN_PORT -> VXLAN;
                    case GENEVE_PORT -> GENEVE;
                    default -> null;
                };
            default -> null;
        };
    }

    /** The offset of the inner IP header in the outer packet's payload, or {@link LinkLayer#NO_IP}. */
    public int findIp(ByteBuffer bytes, int at, int end) {
        if (end - at < 8) {
            return LinkLayer.NO_IP;
        }
        int flags = bytes.getChar(at);
        int type = bytes.getChar(at + 2);
        return switch (this) {
            case IP_IN_IP -> at;
            // RFC 7348 §5: the I flag is set.
            case VXLAN ->
                (flags & 0x0800) == 0
                        ? LinkLayer.NO_IP
                        : LinkLayer.afterEtherType(bytes, LinkLayer.BRIDGED, at + 8, end);
            // RFC 8926 §3.4: version 0, then the options' length in words.
            case GENEVE ->
                flags >> 14 != 0
                        ? LinkLayer.NO_IP
                        : LinkLayer.afterEtherType(bytes, type, at + 8 + 4 * (flags >> 8), end);
            // RFC 2890 §2 and RFC 2637 §4.1: a word each for a checksum, a key, a sequence number and an
            // acknowledgment.
            case GRE ->
                (flags & 0x4000) != 0
                        ? LinkLayer.NO_IP
                        : LinkLayer.afterEtherType(bytes, type, at + 4 + 4 * Integer.bitCount(flags & 0xb080), end);
        };
    }
}
