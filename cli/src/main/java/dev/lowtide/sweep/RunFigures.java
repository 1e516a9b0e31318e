package dev.lowtide.sweep;

import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A run as one row of figures, named as the columns of results.csv. A figure that does not exist is left out. */
final class RunFigures {
    /** Further flows and links count towards the totals, and are in the run's JSON. */
    static final int MAX_SUBJECTS = 64;

    private final Map<String, Number> figures = new LinkedHashMap<>();

    private RunFigures() {}

    static Map<String, Number> of(RunResult run) {
        RunFigures row = new RunFigures();
        List<List<FlowResult>> groups = groups(run);
        row.put("utilization", greatest(run.links(), LinkResult::utilization));
        row.put(
                "goodput_mbps",
                run.flows().stream().mapToDouble(FlowResult::goodputMbps).sum());
        row.put("fairness", run.flows().size() > 1 ? run.fairness() : null);
        if (groups.size() == 2) {
            row.put("rate_ratio", goodput(groups.getFirst()) / goodput(groups.getLast()));
        }
        row.putTraffic("", run.flows());
        row.put("total_packets", run.totalPackets());
        for (int link = 0; link < Math.min(MAX_SUBJECTS, run.links().size()); link++) {
            row.putLink("link." + (link + 1) + ".", run.links().get(link));
        }
        for (int group = 0; group < groups.size(); group++) {
            row.putFlows("flow." + (group + 1) + ".", groups.get(group));
        }
        return row.figures;
    }

    static List<String> flowNames(RunResult run) {
        return run.scenario().flows().stream()
                .limit(MAX_SUBJECTS)
                .map(flow ->
                        flow.settings().find(FlowSpec.NAME).orElse(flow.type().name()))
                .toList();
    }

    /** The copies of each of the scenario's flows, so that flow.2 means the same here as in a key. */
    private static List<List<FlowResult>> groups(RunResult run) {
        List<List<FlowResult>> groups = new ArrayList<>();
        int from = 0;
        for (FlowSpec spec : run.scenario().flows().stream().limit(MAX_SUBJECTS).toList()) {
            groups.add(run.flows().subList(from, from + spec.count()));
            from += spec.count();
        }
        return groups;
    }

    private void putLink(String prefix, LinkResult link) {
        put(prefix + "utilization", link.utilization());
        for (QueueResult queue : link.queues()) {
            String name = prefix + (link.queues().size() > 1 ? queue.name() + "." : "");
            Delay delay = queue.delay();
            if (delay != null) {
                put(name + "delay_mean_ms", delay.mean());
                put(name + "delay_p99_ms", delay.p99());
                put(name + "delay_p999_ms", delay.p999());
                put(name + "delay_max_ms", delay.max());
            }
            put(name + "packets", queue.packets());
            put(name + "marked", queue.marked());
            put(name + "dropped", queue.dropped());
        }
    }

    private void putFlows(String prefix, List<FlowResult> flows) {
        put(prefix + "goodput_mbps", goodput(flows));
        put(prefix + "total_goodput_mbps", flows.size() > 1 ? goodput(flows) * flows.size() : null);
        putTraffic(prefix, flows);
        put(prefix + "rtt_mean_ms", mean(flows, part(FlowResult::rtt, Delay::mean), FlowResult::packets));
        Function<FlowResult, @Nullable Delay> messages = part(FlowResult::messages, MessageResult::delay);
        put(prefix + "message_p50_ms", mean(flows, part(messages, Delay::p50), flow -> 1));
        put(prefix + "message_p99_ms", greatest(flows, part(messages, Delay::p99)));
        put(
                prefix + "classic_fallback",
                mean(flows, part(FlowResult::transport, TransportResult::classicFallback), flow -> 1));
        put(
                prefix + "congestion_bytes",
                mean(flows, part(FlowResult::account, account -> (double) account.congestionBytes()), flow -> 1));
        put(
                prefix + "sanctioned",
                mean(flows, part(FlowResult::account, account -> (double) account.sanctionedPackets()), flow -> 1));
    }

    private void putTraffic(String prefix, List<FlowResult> flows) {
        put(prefix + "delay_mean_ms", mean(flows, part(FlowResult::queueDelay, Delay::mean), FlowResult::packets));
        put(prefix + "delay_p99_ms", greatest(flows, part(FlowResult::queueDelay, Delay::p99)));
        put(prefix + "delay_max_ms", greatest(flows, part(FlowResult::queueDelay, Delay::max)));
        double sent = (double)
                flows.stream().mapToLong(flow -> flow.packets() + flow.lost()).sum();
        put(
                prefix + "marked_share",
                (double) flows.stream().mapToLong(FlowResult::marked).sum() / sent);
        put(
                prefix + "lost_share",
                (double) flows.stream().mapToLong(FlowResult::lost).sum() / sent);
        List<FlowResult> finite = flows.stream()
                .filter(flow -> flow.spec().settings().find(FlowSpec.SIZE).isPresent())
                .toList();
        // The last of those that did finish would flatter a run in which some never did.
        if (finite.stream().allMatch(flow -> flow.completionMs() != null)) {
            put(prefix + "completion_ms", greatest(finite, FlowResult::completionMs));
        }
    }

    private void put(String name, @Nullable Number value) {
        if (value != null && Double.isFinite(value.doubleValue())) {
            figures.put(name, value);
        }
    }

    private static double goodput(List<FlowResult> flows) {
        return mean(flows, FlowResult::goodputMbps, flow -> 1);
    }

    private static <A, B> Function<FlowResult, @Nullable B> part(
            Function<FlowResult, @Nullable A> whole, Function<A, @Nullable B> part) {
        return flow -> {
            A value = whole.apply(flow);
            return value == null ? null : part.apply(value);
        };
    }

    private static double mean(
            List<FlowResult> flows, Function<FlowResult, @Nullable Double> figure, ToLongFunction<FlowResult> weight) {
        double sum = 0;
        double weights = 0;
        for (FlowResult flow : flows) {
            Double value = figure.apply(flow);
            if (value != null) {
                sum += value * (double) weight.applyAsLong(flow);
                weights += (double) weight.applyAsLong(flow);
            }
        }
        return sum / weights;
    }

    private static <T> double greatest(List<T> items, Function<T, @Nullable Double> figure) {
        double greatest = Double.NEGATIVE_INFINITY;
        for (T item : items) {
            Double value = figure.apply(item);
            greatest = value == null ? greatest : Math.max(greatest, value);
        }
        return greatest;
    }
}
