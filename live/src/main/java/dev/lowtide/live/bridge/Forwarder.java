package dev.lowtide.live.bridge;

import dev.lowtide.event.EventQueue;
import dev.lowtide.live.linux.Port;
import dev.lowtide.metrics.Findings;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.metrics.SeriesRecorder;
import dev.lowtide.metrics.Span;
import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketFate;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.Finding;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.wire.IpHeader;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Moves frames between two ports through a layout's links. It has no thread, and is given its clock. */
final class Forwarder implements AutoCloseable {
    /** After this many packets from one port, the other port and the packets that are due get their turn. */
    private static final int BURST_PACKETS = 64;

    private static final long FIRST_BIN_NANOS = 100_000_000;
    private static final long DRAINED = -1;

    /** The simulator's other findings presume to know what the senders are, and that they want the whole link. */
    private static final Set<String> FINDINGS = Set.of("slow_link", "overload", "sanctioned", "policed", "understated");

    private final Arena arena = Arena.ofShared();
    private final EventQueue events = new EventQueue();
    private final FramePool pool = new FramePool(arena);
    private final SelfMeter self = new SelfMeter();
    private final SeriesRecorder series = new SeriesRecorder(events, FIRST_BIN_NANOS);
    private final Scenario scenario;
    private final LongSupplier clock;
    private final @Nullable FrameTap tap;
    private final Course course;
    private final FlowTable flows;
    private final Side up;
    private final Side down;
    private long measuredFromNanos;
    /** The results when the duration was up. Packets still pass after that, so that connections can close. */
    private @Nullable RunResult atEnd;

    /** One direction's way in and way out. */
    private final class Side {
        final Inlet inlet;
        final Outlet outlet;
        long unreadSinceNanos = DRAINED;

        Side(Direction direction, Port from, Port to, boolean joins) {
            inlet = new Inlet(from, arena, pool, self, (frame, nowNanos) -> enter(direction, frame, nowNanos));
            outlet = new Outlet(to, joins, arena, pool, self);
        }
    }

    /** The clock starts at 0, and the tap is given its times. */
    Forwarder(Layout layout, Port near, Port far, boolean joins, LongSupplier clock, @Nullable FrameTap tap) {
        this.clock = clock;
        this.tap = tap;
        scenario = layout.scenario();
        course = new Course(scenario, events, pool, new Fate(), this::advance);
        flows = new FlowTable(layout, course, series);
        course.meters().forEach(series::add);
        up = new Side(Direction.UP, near, far, joins);
        down = new Side(Direction.DOWN, far, near, joins);
        if (scenario.get(Scenario.WARMUP) > 0) {
            events.at(scenario.get(Scenario.WARMUP), this::endWarmup);
        }
        if (scenario.get(Scenario.DURATION) < Bottleneck.UNLIMITED_NANOS) {
            events.at(scenario.get(Scenario.DURATION), nowNanos -> {
                self.stop();
                atEnd = measure();
            });
        }
    }

    /** Takes a burst of what waits to go one way. */
    void receive(Direction direction) {
        Side side = side(direction);
        for (int packets = 0; packets < BURST_PACKETS; ) {
            long nowNanos = clock.getAsLong();
            events.run(nowNanos, Integer.MAX_VALUE);
            int read = side.inlet.read(nowNanos);
            if (read == 0) {
                side.unreadSinceNanos = DRAINED;
                return;
            }
            if (side.unreadSinceNanos == DRAINED) {
                side.unreadSinceNanos = nowNanos;
            }
            self.onRead(nowNanos - side.unreadSinceNanos);
            packets += read;
        }
    }

    /** Whether the last burst ended before its port was empty. */
    boolean hasUnread(Direction direction) {
        return side(direction).unreadSinceNanos != DRAINED;
    }

    /** Writes every packet that is due, and returns when there is more to do. */
    long deliver() {
        events.run(clock.getAsLong(), Integer.MAX_VALUE);
        up.outlet.flush();
        down.outlet.flush();
        return course.nextExitNanos();
    }

    int framesInside() {
        return pool.inUse();
    }

    private Side side(Direction direction) {
        return direction == Direction.UP ? up : down;
    }

    private void enter(Direction direction, Frame frame, long nowNanos) {
        Packet packet = frame.packet;
        ObservedFlow flow = flows.of(direction, packet);
        flow.onEntry(frame, nowNanos);
        packet.label.sender = flow.number;
        packet.label.hop = 0;
        frame.clearWait();
        advance(packet, nowNanos);
    }

    private void advance(Packet packet, long nowNanos) {
        ObservedFlow flow = flows.get(packet.label.sender);
        if (packet.label.hop < flow.steps.length) {
            flow.steps[packet.label.hop++].accept(packet, nowNanos);
        } else {
            leave(flow, pool.frameOf(packet), nowNanos);
        }
    }

    private void leave(ObservedFlow flow, Frame frame, long dueNanos) {
        if (frame.packet.ecn != frame.arrivedEcn && frame.ipAt != Frame.NOT_IP) {
            IpHeader.setEcn(frame.bytes, frame.ipAt, frame.packet.ecn);
        }
        flow.onDelivery(frame, dueNanos);
        flows.onDelivery(flow);
        self.onDelivery(clock.getAsLong() - dueNanos);
        if (tap != null) {
            Offload.finishChecksum(frame);
            tap.see(dueNanos, frame.bytes, Frame.START, frame.end - Frame.START);
        }
        side(flow.direction).outlet.send(frame);
    }

    private void endWarmup(long nowNanos) {
        measuredFromNanos = nowNanos;
        course.meters().forEach(LinkMeter::endWarmup);
        flows.endWarmup(nowNanos);
    }

    Reading reading() {
        long nowNanos = events.nowNanos();
        return new Reading(nowNanos, course.readings(nowNanos), flows.readings(nowNanos), self.result());
    }

    /** The results so far, with a scenario that lasts until now. */
    private RunResult measure() {
        Span span = new Span(measuredFromNanos, Math.max(measuredFromNanos + 1_000, events.nowNanos()));
        Scenario asRun = new Scenario(
                scenario.settings()
                        .with(Scenario.DURATION, Math.min(span.toNanos(), Bottleneck.UNLIMITED_NANOS))
                        .with(Scenario.WARMUP, measuredFromNanos),
                scenario.links(),
                List.of(),
                List.of());
        List<FlowResult> flowResults = flows.results(span);
        return new RunResult(
                asRun,
                span.fromNanos(),
                span.toNanos(),
                flows.totalPackets(),
                FlowMeter.fairness(flowResults),
                course.meters().stream().map(link -> link.result(span)).toList(),
                List.of(),
                flowResults,
                flows.renumbered(series.finish(span.toNanos())),
                List.of());
    }

    /** The results up to the end of the duration, or else until now. Call it once. */
    LiveResult result(long overruns) {
        RunResult run = atEnd == null ? measure() : atEnd;
        SelfCheck check = self.result().withOverruns(overruns);
        List<Finding> findings = new ArrayList<>(check.findings());
        Findings.of(run).stream()
                .filter(finding -> FINDINGS.contains(finding.code()))
                .forEach(findings::add);
        if (measuredFromNanos < scenario.get(Scenario.WARMUP)) {
            findings.add(new Finding(
                    "ended_in_warmup", "The run ended during the warm-up, so the figures cover all of it."));
        }
        if (flows.isFull()) {
            findings.add(new Finding(
                    "many_flows",
                    "Flows after the first " + FlowTable.MAX_FLOWS
                            + " are counted together, as 'up other' and 'down other'."));
        }
        return new LiveResult(run.withFindings(findings), check);
    }

    @Override
    public void close() {
        arena.close();
    }

    /** Charges marks and drops of data to their flow. */
    private final class Fate implements PacketFate {
        @Override
        public void onMark(Packet packet) {
            if (packet.payloadBytes > 0) {
                flows.get(packet.label.sender).onMark();
            }
        }

        @Override
        public void onDrop(Packet packet) {
            if (packet.payloadBytes > 0) {
                flows.get(packet.label.sender).onLoss();
            }
            pool.release(pool.frameOf(packet));
        }

        @Override
        public void onSanction(Packet packet, Sanction cause) {
            flows.get(packet.label.sender).meter.onSanction(packet, cause);
        }
    }
}
