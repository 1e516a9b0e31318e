package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;

/** Puts IP and UDP around a message. */
public final class Envelope {
    public static final int UDP_HEADER_BYTES = 8;

    private Envelope() {}

    /** Addresses a packet and returns the buffer for its payload. */
    public static byte[] address(Packet out, FlowKey flow, Ecn ecn, int dscp, int payloadBytes) {
        out.flow = flow;
        out.ecn = ecn;
        out.dscp = dscp;
        out.reFlag = false;
        out.reOption = false;
        out.payloadBytes = payloadBytes;
        out.ipBytes = flow.ipHeaderBytes() + UDP_HEADER_BYTES + payloadBytes;
        return out.payload();
    }
}
