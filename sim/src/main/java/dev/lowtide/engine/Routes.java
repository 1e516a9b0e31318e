package dev.lowtide.engine;

import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketSink;
import java.util.Arrays;
import java.util.List;

/** Each sender's way through the network, as the steps that its packets take in turn. */
final class Routes {
    /** Every route's steps, end to end. A packet's hop is its place here. */
    private PacketSink[] steps = new PacketSink[16];

    private int size;

    /** Where one sender's packets set out. */
    final class Start implements PacketSink {
        private final int sender;
        private PacketSink first = this;
        private int secondHop;

        Start(int sender) {
            this.sender = sender;
        }

        void leadTo(List<PacketSink> route) {
            first = route.get(0);
            secondHop = size;
            if (size + route.size() > steps.length) {
                steps = Arrays.copyOf(steps, 2 * (size + route.size()));
            }
            route.subList(1, route.size()).forEach(step -> steps[size++] = step);
        }

        @Override
        public void accept(Packet packet, long nowNanos) {
            packet.label.sender = sender;
            packet.label.hop = secondHop;
            packet.label.queuedNanos = 0;
            first.accept(packet, nowNanos);
        }
    }

    // The two sinks below are alike on purpose: each call site then sees few kinds of step, and the JIT inlines it.

    PacketSink afterLink() {
        return (packet, nowNanos) -> next(packet).accept(packet, nowNanos);
    }

    PacketSink afterDelay() {
        return (packet, nowNanos) -> next(packet).accept(packet, nowNanos);
    }

    private PacketSink next(Packet packet) {
        return steps[packet.label.hop++];
    }
}
