package dev.lowtide.traffic;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.scenario.FlowSpec;

/** Sends and counts the datagrams of a flow that does not respond. */
final class Datagrams {
    private static final int UDP_HEADER_BYTES = 8;

    /** The payload of a full datagram. */
    final int payloadBytes;

    private final FlowContext context;
    private final int headerBytes;
    private final Ecn ecn;
    private final int dscp;
    private long sent;

    Datagrams(FlowContext context) {
        this.context = context;
        headerBytes = context.key().ipHeaderBytes() + UDP_HEADER_BYTES;
        payloadBytes = Math.min(context.spec().get(FlowSpec.PACKET_SIZE).intValue(), context.mtuBytes()) - headerBytes;
        ecn = context.spec().get(FlowSpec.CODEPOINT).ecn();
        dscp = context.spec().get(FlowSpec.DSCP).intValue();
    }

    /** Sends one datagram with as much of {@code bytes} as fits, and returns how much that was. */
    int send(long bytes, long message, long nowNanos) {
        int length = (int) Math.min(bytes, payloadBytes);
        Packet packet = context.pool().acquire();
        packet.flow = context.key();
        packet.ecn = ecn;
        packet.reFlag = false;
        packet.reOption = false;
        packet.dscp = dscp;
        packet.payloadBytes = length;
        packet.ipBytes = headerBytes + length;
        packet.label.message = message;
        packet.label.serial = ++sent;
        context.forward().accept(packet, nowNanos);
        return length;
    }

    /** Counts a datagram that arrived, and releases it. */
    void receive(Packet packet) {
        context.meter().onArrival(packet);
        context.meter().onInOrder(packet.payloadBytes);
        context.pool().release(packet);
    }
}
