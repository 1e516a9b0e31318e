package dev.lowtide.output;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A run's results for a terminal. */
public final class ResultTable {
    private static final int MAX_FLOW_ROWS = 40;

    private ResultTable() {}

    public static String of(RunResult run) {
        StringBuilder text = new StringBuilder();
        text.append(run.isPartial() ? "PARTIAL results: " : "")
                .append("figures from ")
                .append(figure(run.fromNanos() / 1e9))
                .append(" s to ")
                .append(figure(run.toNanos() / 1e9))
                .append(" s, seed ")
                .append(run.scenario().get(Scenario.SEED))
                .append('\n');
        text.setCharAt(0, Character.toUpperCase(text.charAt(0)));
        run.links()
                .forEach(link ->
                        text.append('\n').append(heading(link)).append('\n').append(queues(run, link)));
        text.append('\n').append(flows(run.flows()));
        if (run.flows().size() > MAX_FLOW_ROWS) {
            text.append("... and ")
                    .append(run.flows().size() - MAX_FLOW_ROWS)
                    .append(" more flows; --json lists them all\n");
        }
        TextTable messages = messages(run.flows());
        if (!messages.isEmpty()) {
            text.append('\n').append(messages);
        }
        text.append(ReEcnTable.of(run));
        if (run.flows().size() > 1) {
            text.append("\nTotal goodput ")
                    .append(figure(run.flows().stream()
                            .mapToDouble(FlowResult::goodputMbps)
                            .sum()))
                    .append(" Mbit/s, fairness ")
                    .append(figure(run.fairness()))
                    .append(" (Jain's index)\n");
        }
        if (!run.findings().isEmpty()) {
            text.append("\nFindings\n");
            run.findings()
                    .forEach(finding ->
                            text.append("- ").append(finding.message()).append('\n'));
        }
        return text.toString();
    }

    private static String heading(LinkResult link) {
        LinkSpec spec = link.spec();
        String capacity = spec.trace() != null
                ? "trace with a mean of " + rate(spec.nominalBitsPerSecond())
                : rate(spec.nominalBitsPerSecond()) + (spec.changes().isEmpty() ? "" : " at first");
        String impairments = link.impairments().entrySet().stream()
                .map(entry -> ", " + entry.getValue() + " " + entry.getKey().replace('_', ' '))
                .collect(Collectors.joining());
        return "Link " + link.name() + ": " + capacity + ", "
                + spec.get(LinkSpec.AQM).type().name() + ", utilisation " + percent(link.utilization()) + impairments;
    }

    private static String rate(double bitsPerSecond) {
        String[] units = {"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"};
        int step = (int) Math.max(0, Math.min(Math.log10(bitsPerSecond) / 3, units.length - 1));
        return new BigDecimal(figure(bitsPerSecond / Math.pow(1000, step)))
                        .stripTrailingZeros()
                        .toPlainString() + " " + units[step];
    }

    private static TextTable queues(RunResult run, LinkResult link) {
        TextTable table = new TextTable(
                1,
                "queue",
                "packets",
                "marked",
                "dropped",
                "mean ms",
                "p50 ms",
                "p99 ms",
                "p99.9 ms",
                "max ms",
                "delay over time");
        for (QueueResult queue : link.queues()) {
            Delay delay = queue.delay();
            table.add(
                    queue.name(),
                    "" + queue.packets(),
                    "" + queue.marked(),
                    "" + queue.dropped(),
                    part(delay, Delay::mean),
                    part(delay, Delay::p50),
                    part(delay, Delay::p99),
                    part(delay, Delay::p999),
                    part(delay, Delay::max),
                    Sparkline.of(run, link, queue));
        }
        return table;
    }

    private static TextTable flows(List<FlowResult> flows) {
        TextTable table = new TextTable(
                2, "flow", "cc", "Mbit/s", "marked", "lost", "queue ms", "p99 ms", "RTT ms", "done in ms");
        flows.stream()
                .limit(MAX_FLOW_ROWS)
                .forEach(flow -> table.add(
                        flow.name(),
                        flow.spec().type().name(),
                        goodput(flow),
                        "" + flow.marked(),
                        "" + flow.lost(),
                        part(flow.queueDelay(), Delay::mean),
                        part(flow.queueDelay(), Delay::p99),
                        part(flow.rtt(), Delay::mean),
                        figure(flow.completionMs())));
        return table;
    }

    private static String goodput(FlowResult flow) {
        String whole = figure(flow.goodputMbps());
        String active = figure(flow.activeGoodputMbps());
        return flow.activeGoodputMbps() == null || active.equals(whole) ? whole : whole + " (" + active + " while on)";
    }

    private static TextTable messages(List<FlowResult> flows) {
        TextTable table =
                new TextTable(2, "flow", "sends", "started", "arrived", "mean ms", "p50 ms", "p99 ms", "max ms");
        flows.stream().limit(MAX_FLOW_ROWS).forEach(flow -> {
            MessageResult sent = flow.messages();
            if (sent != null) {
                Delay delay = sent.delay();
                table.add(
                        flow.name(),
                        flow.spec().get(FlowSpec.APP) == FlowSpec.App.WEB ? "transfers" : "frames",
                        "" + sent.started(),
                        "" + sent.completed(),
                        part(delay, Delay::mean),
                        part(delay, Delay::p50),
                        part(delay, Delay::p99),
                        part(delay, Delay::max));
            }
        });
        return table;
    }

    private static String part(@Nullable Delay delay, ToDoubleFunction<Delay> which) {
        return delay == null ? "-" : figure(which.applyAsDouble(delay));
    }
}
