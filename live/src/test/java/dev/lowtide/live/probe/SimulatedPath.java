package dev.lowtide.live.probe;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.DelayLine;
import dev.lowtide.path.Link;
import dev.lowtide.path.PacketFate;
import dev.lowtide.path.PacketSink;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.traffic.Host;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.Responder;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Runs the probe and a responder across the simulator's links, in virtual time. */
final class SimulatedPath {
    private static final long STEP_NANOS = 100_000_000;

    private final EventQueue events = new EventQueue();
    private final PacketPool pool = new PacketPool();
    private final SeededRandom random;
    private final List<String> links;
    private final long rttNanos;

    /** A middlebox on the way up and on the way down: it may change a packet, and returns whether it passes. */
    Predicate<Packet> upBox = packet -> true;

    Predicate<Packet> downBox = packet -> true;

    /** Each direction has these links, as in {@code rate=10Mbit aqm=codel}. */
    SimulatedPath(long seed, double rttMillis, String... links) {
        random = new SeededRandom(seed);
        rttNanos = (long) (rttMillis * 1e6);
        this.links = List.of(links);
    }

    private static FlowKey flow(int port) {
        return new FlowKey(FlowKey.UDP, Address.ipv4(1), port, Address.ipv4(2), 8080);
    }

    long elapsedNanos() {
        return events.nowNanos();
    }

    Optional<ProbeResult> probe(boolean reverse) {
        int port = 32_768 + (int) random.below(20_000);
        Probe probe = new Probe(new Probe.Config(flow(port), flow(port + 1), flow(port + 2), reverse, 0), 0);
        Responder responder = new Responder(
                new Responder.Config(Request.bulk(Request.Control.PRAGUE, Request.ENDLESS), true),
                () -> (int) random.nextLong(),
                new Responder.Listener() {});
        Host[] hosts = new Host[2];
        hosts[0] = host(probe, way("up", upBox, (packet, nowNanos) -> hosts[1].accept(packet, nowNanos)));
        hosts[1] = host(responder, way("down", downBox, hosts[0]));
        hosts[0].flush(0);
        while (!probe.isOver() && events.nowNanos() < 2 * Probe.LONGEST_NANOS) {
            events.run(events.nowNanos() + STEP_NANOS, Integer.MAX_VALUE);
        }
        return probe.result();
    }

    private Host host(Endpoint endpoint, PacketSink out) {
        return new Host(endpoint, events, pool, out, 0);
    }

    private PacketSink way(String name, Predicate<Packet> box, PacketSink end) {
        PacketFate fate = new PacketFate() {
            @Override
            public void onMark(Packet packet) {}

            @Override
            public void onDrop(Packet packet) {
                pool.release(packet);
            }
        };
        PacketSink next = end;
        for (int i = links.size() - 1; i >= 0; i--) {
            long delayNanos = i == links.size() - 1 ? rttNanos / 2 : 0;
            DelayLine line = new DelayLine(events, delayNanos, 50_000, random.derive(name + " line", i), next);
            next = new Link(LinkSpec.parse(links.get(i)), events, random.derive(name, i), fate, line).entrance();
        }
        PacketSink first = next;
        return (packet, nowNanos) -> {
            if (box.test(packet)) {
                first.accept(packet, nowNanos);
            } else {
                pool.release(packet);
            }
        };
    }
}
