package dev.lowtide.engine;

import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.Counter;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.AckThinner;
import dev.lowtide.path.DelayLine;
import dev.lowtide.path.Link;
import dev.lowtide.path.PacketFate;
import dev.lowtide.path.PacketSink;
import dev.lowtide.result.TunnelResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.Limits;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.TunnelSpec;
import dev.lowtide.tunnel.Tunnel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a scenario's links and tunnels, and the routes through them. A sender sits at its first link; half of the
 * base round trip lies between the last link and the receiver, and half on the way back. Flows share a delay line
 * wherever they can, so that a thousand flows need no more events than one.
 */
final class Network {
    /** Phase noise stays below these, so that it hardly changes the round trip. */
    private static final long MAX_NOISE_NANOS = 1_000_000;

    private static final int NOISE_PER_RTT = 10;

    /** A delay line is in order only for packets from one source: a link, or (null) hosts at the present time. */
    private record LineKey(@Nullable Link source, long delayNanos, long jitterNanos) {}

    private record TunnelPair(Tunnel forward, Tunnel reverse) {}

    final Routes routes = new Routes();

    private final Scenario scenario;
    private final EventQueue events;
    private final SeededRandom random;
    private final PacketFate fate;
    private final Map<String, Link> forward = new LinkedHashMap<>();
    private final Map<String, Link> reverse = new LinkedHashMap<>();
    private final Map<String, TunnelPair> tunnels = new LinkedHashMap<>();
    private final Map<LineKey, DelayLine> lines = new HashMap<>();
    private final List<AckThinner> thinners = new ArrayList<>();

    Network(Scenario scenario, EventQueue events, SeededRandom random, PacketFate fate) {
        this.scenario = scenario;
        this.events = events;
        this.random = random;
        this.fate = fate;
        for (LinkSpec spec : scenario.links()) {
            int index = forward.size();
            forward.put(spec.name(), new Link(spec, events, random.derive("link", index), fate, routes.afterLink()));
            spec.reverse()
                    .ifPresent(back -> reverse.put(
                            spec.name(),
                            new Link(back, events, random.derive("reverse link", index), fate, routes.afterLink())));
        }
        for (TunnelSpec spec : scenario.tunnels()) {
            FlowKey outer = new FlowKey(
                    FlowKey.ESP,
                    Address.ipv4(0xac100001 + tunnels.size()),
                    0,
                    Address.ipv4(0xac180001 + tunnels.size()),
                    0);
            tunnels.put(
                    spec.name(),
                    new TunnelPair(new Tunnel(spec.settings(), outer), new Tunnel(spec.settings(), outer.reversed())));
        }
    }

    /** The scenario's links, then those that carry ACKs. */
    List<Link> links() {
        return Stream.concat(forward.values().stream(), reverse.values().stream())
                .toList();
    }

    List<TunnelResult> tunnelResults() {
        return tunnels.entrySet().stream()
                .map(entry -> new TunnelResult(
                        entry.getKey(), entry.getValue().forward().counters()))
                .toList();
    }

    long packetsInside() {
        return links().stream().mapToLong(Link::packetsHeld).sum()
                + lines.values().stream().mapToLong(DelayLine::packetsInFlight).sum()
                + thinners.stream().mapToLong(AckThinner::packetsHeld).sum();
    }

    int mtuBytes(FlowSpec flow) {
        return Limits.MTU_BYTES
                - tunnelOf(flow).map(pair -> pair.forward().overheadBytes()).orElse(0);
    }

    /** The steps from a flow's sender to its receiver. */
    List<PacketSink> forwardSteps(
            FlowSpec flow, List<LinkSpec> path, PacketSink receiver, UnaryOperator<PacketSink> tunnelTap) {
        List<PacketSink> steps = new ArrayList<>();
        for (int i = 0; i < path.size(); i++) {
            Link link = Objects.requireNonNull(forward.get(path.get(i).name()));
            steps.add(link.entrance());
            steps.add(line(link, i == path.size() - 1 ? flow.get(FlowSpec.RTT) / 2 : 0, 0));
        }
        return through(tunnelOf(flow).map(TunnelPair::forward), steps, receiver, UnaryOperator.identity(), tunnelTap);
    }

    /** The steps from a flow's receiver back to its sender. */
    List<PacketSink> reverseSteps(
            FlowSpec flow, List<LinkSpec> path, PacketSink sender, UnaryOperator<PacketSink> tunnelTap) {
        List<PacketSink> steps = new ArrayList<>();
        for (int i = path.size() - 1; i >= 0; i--) {
            String name = path.get(i).name();
            long holdNanos = path.get(i).get(LinkSpec.ACK_THINNING);
            if (holdNanos > 0) {
                Counter thinned =
                        Objects.requireNonNull(forward.get(name)).meter().impairment("acks_thinned");
                AckThinner thinner = new AckThinner(events, holdNanos, thinned, fate, routes.afterDelay());
                thinners.add(thinner);
                steps.add(thinner);
            }
            Link link = reverse.get(name);
            if (link != null) {
                steps.add(link.entrance());
                steps.add(line(link, 0, 0));
            }
        }
        long rttNanos = flow.get(FlowSpec.RTT);
        steps.add(line(null, rttNanos - rttNanos / 2, noiseNanos(path, rttNanos)));
        return through(tunnelOf(flow).map(TunnelPair::reverse), steps, sender, tunnelTap, UnaryOperator.identity());
    }

    /** One packet's time at the slowest link is enough to break phase effects (Floyd and Jacobson, 1992). */
    private long noiseNanos(List<LinkSpec> path, long rttNanos) {
        double slowest =
                path.stream().mapToDouble(LinkSpec::nominalBitsPerSecond).min().orElseThrow();
        long packetNanos = (long) (Limits.MTU_BYTES * 8e9 / slowest);
        return scenario.get(Scenario.PHASE_NOISE)
                ? Math.min(packetNanos, Math.min(rttNanos / NOISE_PER_RTT, MAX_NOISE_NANOS))
                : 0;
    }

    private List<PacketSink> through(
            Optional<Tunnel> carrier,
            List<PacketSink> steps,
            PacketSink end,
            UnaryOperator<PacketSink> ingressTap,
            UnaryOperator<PacketSink> egressTap) {
        if (carrier.isEmpty()) {
            steps.add(end);
            return steps;
        }
        Tunnel tunnel = carrier.get();
        PacketSink first = ingressTap.apply(steps.get(0));
        steps.set(0, (packet, nowNanos) -> {
            tunnel.encapsulate(packet);
            first.accept(packet, nowNanos);
        });
        steps.add(egressTap.apply((packet, nowNanos) -> {
            if (tunnel.decapsulate(packet)) {
                end.accept(packet, nowNanos);
            } else {
                fate.onDrop(packet);
            }
        }));
        return steps;
    }

    private Optional<TunnelPair> tunnelOf(FlowSpec flow) {
        return flow.settings().find(FlowSpec.TUNNEL).map(tunnels::get);
    }

    private DelayLine line(@Nullable Link source, long delayNanos, long jitterNanos) {
        SeededRandom noise = random.derive("line", lines.size());
        return lines.computeIfAbsent(
                new LineKey(source, delayNanos, jitterNanos),
                key -> new DelayLine(events, delayNanos, jitterNanos, noise, routes.afterDelay()));
    }
}
