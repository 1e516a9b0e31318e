package dev.lowtide.live.bridge;

import dev.lowtide.metrics.SeriesRecorder;
import dev.lowtide.metrics.Span;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.Series;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.FlowType;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The flows seen so far. Those beyond a limit share one entry for each direction, so that memory is bounded. */
final class FlowTable {
    static final int MAX_FLOWS = 4096;

    /** The first few flows get a time series at once; the other places are kept for flows with this many packets. */
    private static final int PACKETS_FOR_SERIES = 1000;

    private static final int MAX_FLOWS_IN_READING = 64;
    private static final long RECENT_NANOS = 60_000_000_000L;

    private final Map<FlowKey, ObservedFlow> up = new HashMap<>();
    private final Map<FlowKey, ObservedFlow> down = new HashMap<>();
    private final List<ObservedFlow> flows = new ArrayList<>();
    private final List<ObservedFlow> withSeries = new ArrayList<>();
    private final Map<Route, FlowSpec> specs = new HashMap<>();
    private final Layout layout;
    private final Course course;
    private final SeriesRecorder series;
    private final boolean reEcn;
    /** Made beforehand, since reading the defaults would hold up the first packet. */
    private final Settings settings;

    FlowTable(Layout layout, Course course, SeriesRecorder series) {
        this.layout = layout;
        this.course = course;
        this.series = series;
        settings = Settings.defaults(FlowType.OBSERVED.parameters())
                .with(FlowSpec.RTT, layout.scenario().get(Scenario.RTT));
        reEcn = layout.scenario().get(Scenario.DOMAIN) == Scenario.Domain.RE_ECN;
    }

    ObservedFlow get(int number) {
        return flows.get(number);
    }

    ObservedFlow of(Direction direction, Packet packet) {
        Map<FlowKey, ObservedFlow> known = table(direction);
        ObservedFlow flow = known.get(packet.flow);
        if (flow != null) {
            return flow;
        }
        if (flows.size() < MAX_FLOWS) {
            return add(direction, packet.flow, packet);
        }
        flow = known.get(FlowKey.NONE);
        return flow != null ? flow : add(direction, FlowKey.NONE, packet);
    }

    private Map<FlowKey, ObservedFlow> table(Direction direction) {
        return direction == Direction.UP ? up : down;
    }

    private ObservedFlow add(Direction direction, FlowKey key, Packet first) {
        Route route = layout.routes().apply(direction, key);
        ObservedFlow flow = new ObservedFlow(
                flows.size(),
                FlowNames.of(direction, key),
                direction,
                key,
                specs.computeIfAbsent(route, this::specOf),
                course.steps(route));
        if (reEcn) {
            flow.meter.keepAccount(first.reFlag || first.ecn == Ecn.ECT1);
        }
        ObservedFlow reverse = table(direction.opposite()).get(key.reversed());
        if (reverse != null) {
            flow.reverse = reverse;
            reverse.reverse = flow;
        }
        flows.add(flow);
        table(direction).put(key, flow);
        return flow;
    }

    private FlowSpec specOf(Route route) {

        return new FlowSpec(
                FlowType.OBSERVED, route.links().isEmpty() ? settings : settings.with(FlowSpec.PATH, route.links()));
    }

    void onDelivery(ObservedFlow flow) {
        if (!flow.hasSeries
                && withSeries.size() < SeriesRecorder.MAX_SUBJECTS
                && flow.meter.totalPackets()
                        >= (withSeries.size() < SeriesRecorder.MAX_SUBJECTS / 2 ? 1 : PACKETS_FOR_SERIES)) {
            flow.hasSeries = true;
            withSeries.add(flow);
            series.add(flow.meter, () -> 0);
        }
    }

    void endWarmup(long nowNanos) {
        flows.forEach(flow -> flow.meter.endWarmup(nowNanos));
    }

    boolean isFull() {
        return flows.size() >= MAX_FLOWS;
    }

    long totalPackets() {
        return flows.stream().mapToLong(flow -> flow.meter.totalPackets()).sum();
    }

    /** The busiest of the flows that were recently active. */
    List<Reading.OfFlow> readings(long nowNanos) {
        return busiestFirst(flow -> nowNanos - flow.lastNanos < RECENT_NANOS)
                .limit(MAX_FLOWS_IN_READING)
                .map(ObservedFlow::reading)
                .toList();
    }

    /** The flows that carried data, the busiest first. */
    List<FlowResult> results(Span span) {
        return busiestFirst(flow -> true).map(flow -> flow.result(span)).toList();
    }

    /** Gives the flows' columns the places that their flows have in {@link #results}. */
    Series renumbered(Series recorded) {
        List<ObservedFlow> order = busiestFirst(flow -> true).toList();
        return new Series(
                recorded.endSeconds(),
                recorded.columns().stream()
                        .map(column -> column.subject() != Series.Subject.FLOW
                                ? column
                                : new Series.Column(
                                        column.subject(),
                                        order.indexOf(withSeries.get(column.index())),
                                        column.owner(),
                                        column.queue(),
                                        column.metric(),
                                        column.values()))
                        .sorted(Comparator.comparingInt(
                                column -> column.subject() == Series.Subject.FLOW ? column.index() : -1))
                        .toList());
    }

    private Stream<ObservedFlow> busiestFirst(Predicate<ObservedFlow> wanted) {
        return flows.stream()
                .filter(ObservedFlow::hasData)
                .filter(wanted)
                .sorted(Comparator.comparingLong(flow -> -flow.meter.totalPackets()));
    }
}
