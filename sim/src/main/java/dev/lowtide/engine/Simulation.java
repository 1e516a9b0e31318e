package dev.lowtide.engine;

import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.Findings;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.metrics.SeriesRecorder;
import dev.lowtide.metrics.Span;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.PacketFate;
import dev.lowtide.path.PacketSink;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.traffic.Flow;
import dev.lowtide.traffic.FlowContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One run of a scenario, on one thread. It shares nothing with other runs. */
public final class Simulation {
    /** Each is some milliseconds of work. */
    private static final int EVENTS_PER_STEP = 1 << 15;

    private static final int FLOWS_PER_CHECKPOINT = 64;

    private static final int SENDERS = 0x0a000000;
    private static final int RECEIVERS = 0x0a010000;
    private static final int FIRST_SENDER_PORT = 40_000;
    private static final int RECEIVER_PORT = 5201;

    private final Scenario scenario;
    private final EventQueue events;
    private final UnaryOperator<PacketSink> medium;
    private final Runnable checkpoint;
    private final PacketPool pool = new PacketPool();
    private final Network network;
    private final SeriesRecorder series;
    private final List<FlowMeter> meters = new ArrayList<>();
    private final List<Flow> flows = new ArrayList<>();
    private final long durationNanos;

    /** Each flow's user as a number, in a re-ECN domain. */
    private final int[] users;

    private final @Nullable Tap tap;
    private long measuredFromNanos;

    /** Prepares a run; {@code tap}, if any, sees every packet at the hosts. */
    public Simulation(Scenario scenario, @Nullable Tap tap) {
        this(scenario, tap, () -> {});
    }

    /** The same, with a checkpoint that runs often while flows are made and at every step, and may throw. */
    public Simulation(Scenario scenario, @Nullable Tap tap, Runnable checkpoint) {
        this(scenario, tap, new EventQueue(), UnaryOperator.identity(), checkpoint);
    }

    /**
     * Prepares a run for a driver that runs the events itself, by its own clock.
     *
     * @param medium what lies between each host and the links: given where packets are bound, it says where they go in
     */
    public Simulation(Scenario scenario, @Nullable Tap tap, EventQueue events, UnaryOperator<PacketSink> medium) {
        this(scenario, tap, events, medium, () -> {});
    }

    private Simulation(
            Scenario scenario,
            @Nullable Tap tap,
            EventQueue events,
            UnaryOperator<PacketSink> medium,
            Runnable checkpoint) {
        this.checkpoint = checkpoint;
        this.events = events;
        this.medium = medium;
        this.scenario = scenario;
        this.tap = tap;
        durationNanos = scenario.get(Scenario.DURATION);
        SeededRandom random = new SeededRandom(scenario.get(Scenario.SEED));
        events.at(scenario.get(Scenario.WARMUP), this::endWarmup);
        series = SeriesRecorder.spanning(events, durationNanos);
        network = new Network(scenario, events, random, new Fate());
        int flowCount = scenario.flowCount();
        for (FlowSpec spec : scenario.flows()) {
            List<LinkSpec> path = scenario.pathOf(spec);
            for (int copy = 1; copy <= spec.count(); copy++) {
                addFlow(
                        spec,
                        path,
                        new FlowMeter(spec.nameOf(flows.size() + 1, copy), spec, flowCount),
                        random.derive("flow", flows.size()));
            }
        }
        users = scenario.get(Scenario.DOMAIN) == Scenario.Domain.RE_ECN ? openAccounts() : new int[0];
        network.links().forEach(link -> series.add(link.meter()));
        for (int i = 0; i < flows.size(); i++) {
            series.add(meters.get(i), flows.get(i)::windowBytes);
        }
    }

    /** Runs a scenario to its end. */
    public static RunResult run(Scenario scenario) {
        Simulation simulation = new Simulation(scenario, null);
        boolean more = true;
        while (more) {
            more = simulation.step();
        }
        return simulation.result();
    }

    /** Runs a scenario up to a time, as if it had been interrupted there. */
    public static RunResult runUntil(Scenario scenario, long nanos) {
        Simulation simulation = new Simulation(scenario, null);
        long lastNanos = Math.min(nanos, simulation.durationNanos - 1);
        boolean done = false;
        while (!done) {
            done = simulation.events.run(lastNanos, EVENTS_PER_STEP);
        }
        return simulation.result();
    }

    /** Does a moment's work, and returns whether there is more. How the work is cut up does not change the results. */
    public boolean step() {
        checkpoint.run();
        return !events.run(durationNanos - 1, EVENTS_PER_STEP);
    }

    /** How far virtual time has come. */
    public long elapsedNanos() {
        return events.nextNanos() >= durationNanos ? durationNanos : events.nowNanos();
    }

    /** Packets that were sent and have neither arrived nor been dropped. */
    public long packetsUnderWay() {
        return pool.inUse();
    }

    /** Packets that the queues and delay lines hold; the same number, unless one has gone astray. */
    long packetsInNetwork() {
        return network.packetsInside();
    }

    /** The results up to now. Call it once, when the run is over or given up. */
    public RunResult result() {
        Span span = new Span(measuredFromNanos, elapsedNanos());
        List<FlowResult> flowResults = IntStream.range(0, flows.size())
                .mapToObj(i -> meters.get(i).result(span, flows.get(i).transport()))
                .toList();
        RunResult run = new RunResult(
                scenario,
                span.fromNanos(),
                span.toNanos(),
                meters.stream().mapToLong(FlowMeter::totalPackets).sum(),
                FlowMeter.fairness(flowResults),
                network.links().stream().map(link -> link.meter().result(span)).toList(),
                network.tunnelResults(),
                flowResults,
                series.finish(span.toNanos()),
                List.of());
        return run.withFindings(Findings.of(run));
    }

    /** Flow n goes from 10.0.0.n to 10.1.0.n; past 65,535 flows the addresses repeat with another port. */
    private void addFlow(FlowSpec spec, List<LinkSpec> path, FlowMeter meter, SeededRandom random) {
        int number = flows.size() + 1;
        int protocol = spec.isUdp() ? FlowKey.UDP : FlowKey.TCP;
        FlowKey key = new FlowKey(
                protocol,
                Address.ipv4(SENDERS | (number & 0xffff)),
                FIRST_SENDER_PORT + (number >> 16),
                Address.ipv4(RECEIVERS | (number & 0xffff)),
                RECEIVER_PORT);
        Routes.Start forward = network.routes.new Start(2 * flows.size());
        Routes.Start reverse = network.routes.new Start(2 * flows.size() + 1);
        Flow flow = Flow.of(new FlowContext(
                spec,
                key,
                network.mtuBytes(spec),
                scenario.get(Scenario.PHASE_NOISE),
                events,
                pool,
                random,
                meter,
                tapped(Tap.Point.SENDER_OUT, medium.apply(forward)),
                tapped(Tap.Point.RECEIVER_OUT, medium.apply(reverse))));
        UnaryOperator<PacketSink> tunnelTap = next -> tapped(Tap.Point.TUNNEL, next);
        PacketSink toReceiver = medium.apply(tapped(Tap.Point.RECEIVER_IN, flow.receiver()));
        PacketSink toSender = medium.apply(tapped(Tap.Point.SENDER_IN, flow.sender()));
        forward.leadTo(network.forwardSteps(spec, path, toReceiver, tunnelTap));
        reverse.leadTo(network.reverseSteps(spec, path, toSender, tunnelTap));
        flows.add(flow);
        meters.add(meter);
        if (number % FLOWS_PER_CHECKPOINT == 0) {
            checkpoint.run();
        }
    }

    private int[] openAccounts() {
        meters.forEach(FlowMeter::keepAccount);
        Map<String, Integer> numbers = new HashMap<>();
        return meters.stream()
                .mapToInt(meter -> numbers.computeIfAbsent(meter.user(), unused -> numbers.size()))
                .toArray();
    }

    private PacketSink tapped(Tap.Point point, PacketSink next) {
        Tap watcher = tap;
        return watcher == null
                ? next
                : (packet, nowNanos) -> {
                    watcher.see(point, packet, nowNanos);
                    next.accept(packet, nowNanos);
                };
    }

    private void endWarmup(long nowNanos) {
        measuredFromNanos = nowNanos;
        network.links().forEach(link -> link.meter().endWarmup());
        meters.forEach(meter -> meter.endWarmup(nowNanos));
    }

    /** Charges marks and drops of data to their flow. Even senders send data, and odd ones ACKs. */
    private final class Fate implements PacketFate {
        @Override
        public void onMark(Packet packet) {
            if (isData(packet)) {
                meters.get(packet.label.sender / 2).onMark();
            }
        }

        @Override
        public void onDrop(Packet packet) {
            if (isData(packet)) {
                meters.get(packet.label.sender / 2).onLoss();
            }
            pool.release(packet);
        }

        @Override
        public void onSanction(Packet packet, Sanction cause) {
            meters.get(packet.label.sender / 2).onSanction(packet, cause);
        }

        @Override
        public long userOf(Packet packet) {
            return users[packet.label.sender / 2];
        }

        private boolean isData(Packet packet) {
            return packet.label.sender % 2 == 0 && packet.payloadBytes > 0;
        }
    }
}
