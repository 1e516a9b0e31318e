package dev.lowtide.report;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TunnelResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.tunnel.Tunnel;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The figures of a run's links, queues, tunnels and flows, as sections of its page. */
final class RunTables {
    private static final int MAX_FLOW_ROWS = 40;
    private static final List<String> DELAY_HEADINGS =
            List.of("Mean (ms)", "p50 (ms)", "p99 (ms)", "p99.9 (ms)", "Max (ms)");

    private RunTables() {}

    static void addTo(Page page, RunResult run) {
        page.section("Links and their queue delay");
        page.table(
                3,
                withDelay(DELAY_HEADINGS, "Link", "AQM", "Queue", "Share of capacity", "Packets", "Marked", "Dropped"),
                run.links().stream()
                        .flatMap(link -> link.queues().stream().map(queue -> queue(link, queue)))
                        .toList());
        page.table(
                2,
                List.of("Link", "Outside the queue", "Packets"),
                run.links().stream()
                        .flatMap(link -> link.impairments().entrySet().stream()
                                .map(cause ->
                                        List.of(link.name(), cause.getKey().replace('_', ' '), "" + cause.getValue())))
                        .toList());
        page.table(
                1,
                List.of("Tunnel, whole run", "Packets", "Replay drops", "ECN drops", "Marks discarded"),
                run.tunnels().stream().map(RunTables::tunnel).toList());
        if (run.flows().isEmpty()) {
            return;
        }
        page.section("Flows");
        if (run.flows().size() > MAX_FLOW_ROWS) {
            page.table(
                    1,
                    List.of(
                            "Control",
                            "Flows",
                            "Total (Mbit/s)",
                            "Slowest (Mbit/s)",
                            "Mean (Mbit/s)",
                            "Fastest (Mbit/s)",
                            "Marked",
                            "Lost"),
                    run.flows().stream()
                            .collect(Collectors.groupingBy(
                                    flow -> flow.spec().type().name(), LinkedHashMap::new, Collectors.toList()))
                            .values()
                            .stream()
                            .map(RunTables::group)
                            .toList());
            page.note("The first " + MAX_FLOW_ROWS + " of " + run.flows().size()
                    + " flows follow; --json lists them all.");
        }
        page.table(
                2,
                List.of(
                        "Flow",
                        "Control",
                        "Goodput (Mbit/s)",
                        "Marked",
                        "Lost",
                        "Queue delay, mean (ms)",
                        "Queue delay, p99 (ms)",
                        "RTT, mean (ms)",
                        "Done in (ms)"),
                run.flows().stream().limit(MAX_FLOW_ROWS).map(RunTables::flow).toList());
        List<List<String>> messages = run.flows().stream()
                .filter(flow -> flow.messages() != null)
                .limit(MAX_FLOW_ROWS)
                .map(RunTables::messages)
                .toList();
        if (!messages.isEmpty()) {
            page.section("Time to deliver web transfers and video frames")
                    .table(2, withDelay(DELAY_HEADINGS, "Flow", "Sends", "Started", "Arrived"), messages);
        }
    }

    private static List<String> queue(LinkResult link, QueueResult queue) {
        return withDelay(
                cells(queue.delay()),
                link.name(),
                link.spec().get(LinkSpec.AQM).type().name(),
                queue.name(),
                link.capacityMbps() > 0 ? percent(queue.throughputMbps() / link.capacityMbps()) : "-",
                "" + queue.packets(),
                "" + queue.marked(),
                "" + queue.dropped());
    }

    private static List<String> tunnel(TunnelResult tunnel) {
        Tunnel.Counters counters = tunnel.counters();
        return List.of(
                tunnel.name(),
                "" + counters.forwarded(),
                "" + (counters.tooOld() + counters.duplicates()),
                "" + counters.ecnDrops(),
                "" + counters.lostMarks());
    }

    private static List<String> group(List<FlowResult> flows) {
        DoubleSummaryStatistics goodput =
                flows.stream().mapToDouble(FlowResult::goodputMbps).summaryStatistics();
        return List.of(
                flows.getFirst().spec().type().name(),
                "" + flows.size(),
                figure(goodput.getSum()),
                figure(goodput.getMin()),
                figure(goodput.getAverage()),
                figure(goodput.getMax()),
                "" + flows.stream().mapToLong(FlowResult::marked).sum(),
                "" + flows.stream().mapToLong(FlowResult::lost).sum());
    }

    private static List<String> flow(FlowResult flow) {
        return List.of(
                flow.name(),
                flow.spec().type().name(),
                figure(flow.goodputMbps()),
                "" + flow.marked(),
                "" + flow.lost(),
                part(flow.queueDelay(), Delay::mean),
                part(flow.queueDelay(), Delay::p99),
                part(flow.rtt(), Delay::mean),
                figure(flow.completionMs()));
    }

    private static List<String> messages(FlowResult flow) {
        MessageResult sent = Objects.requireNonNull(flow.messages());
        return withDelay(
                cells(sent.delay()),
                flow.name(),
                flow.spec().get(FlowSpec.APP) == FlowSpec.App.WEB ? "transfers" : "frames",
                "" + sent.started(),
                "" + sent.completed());
    }

    private static List<String> cells(@Nullable Delay delay) {
        return List.of(
                part(delay, Delay::mean),
                part(delay, Delay::p50),
                part(delay, Delay::p99),
                part(delay, Delay::p999),
                part(delay, Delay::max));
    }

    private static String part(@Nullable Delay delay, ToDoubleFunction<Delay> which) {
        return delay == null ? "-" : figure(which.applyAsDouble(delay));
    }

    private static List<String> withDelay(List<String> delay, String... first) {
        return Stream.concat(Stream.of(first), delay.stream()).toList();
    }
}
