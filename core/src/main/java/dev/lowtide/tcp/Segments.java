package dev.lowtide.tcp;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;

/** How every outgoing segment begins. */
final class Segments {
    private Segments() {}

    /** Addresses a recycled packet, and leaves it without flags, options or payload. */
    static void clear(Packet out, FlowKey flow, int dscp) {
        out.flow = flow;
        out.dscp = dscp;
        out.reFlag = false;
        out.reOption = false;
        out.payloadBytes = 0;
        out.tcp.clear();
    }
}
