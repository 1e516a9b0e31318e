package dev.lowtide.engine;

import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketSink;
import java.util.Arrays;
import java.util.List;

/** Each sender's way through the network, as the steps that its packets take in turn. */
final class Routes {
    private static final PacketSink[] UNSET = {};

    private final PacketSink[][] bySender;

    Routes(int senders) {
        bySender = new PacketSink[senders][];
        Arrays.fill(bySender, UNSET);
    }

    void set(int sender, List<PacketSink> steps) {
        bySender[sender] = steps.toArray(PacketSink[]::new);
    }

    // The three sinks below are alike on purpose: each call site then sees few kinds of step, and the JIT inlines it.

    /** Where a sender's packets set out. */
    PacketSink start(int sender) {
        return (packet, nowNanos) -> {
            packet.label.sender = sender;
            packet.label.hop = 0;
            packet.label.queuedNanos = 0;
            next(packet).accept(packet, nowNanos);
        };
    }

    PacketSink afterLink() {
        return (packet, nowNanos) -> next(packet).accept(packet, nowNanos);
    }

    PacketSink afterDelay() {
        return (packet, nowNanos) -> next(packet).accept(packet, nowNanos);
    }

    private PacketSink next(Packet packet) {
        return bySender[packet.label.sender][packet.label.hop++];
    }
}
