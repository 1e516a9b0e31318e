package dev.lowtide.traffic;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.PacketSink;
import dev.lowtide.scenario.FlowSpec;

/**
 * What a driver gives a flow.
 *
 * @param key the five-tuple of its data
 * @param mtuBytes the largest IP packet that its path takes
 * @param noisy whether a source with a clock of its own should stray from it a little, against phase effects
 * @param forward takes what the sender sends
 * @param reverse takes what the receiver sends
 */
public record FlowContext(
        FlowSpec spec,
        FlowKey key,
        int mtuBytes,
        boolean noisy,
        EventQueue events,
        PacketPool pool,
        SeededRandom random,
        FlowMeter meter,
        PacketSink forward,
        PacketSink reverse) {
    private static final int FIRST_PORT = 1024;

    /** The five-tuple of one of a series of connections, each from the next port. */
    FlowKey keyOf(long connection) {
        int port = FIRST_PORT + (int) (connection % (65536 - FIRST_PORT));
        return new FlowKey(key.protocol(), key.source(), port, key.destination(), key.destinationPort());
    }

    long stopNanos() {
        return spec.settings().find(FlowSpec.STOP).orElse(Endpoint.NEVER);
    }
}
