package dev.lowtide.report;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A run in a line, a sentence and a few figures. Of several links, these speak of the one where packets waited longest. */
final class RunSummary {
    private static final int MAX_NAMED_KINDS = 4;

    private final RunResult run;
    private final LinkResult link;
    private final List<QueueResult> usedQueues;

    RunSummary(RunResult run) {
        this.run = run;
        link = Collections.max(run.links(), Comparator.comparingDouble(RunSummary::waitedMs));
        usedQueues =
                link.queues().stream().filter(queue -> queue.delay() != null).toList();
    }

    /** All the waiting at a link, summed over its packets. */
    static double waitedMs(LinkResult link) {
        return link.queues().stream()
                .mapToDouble(queue -> queue.delay() == null ? 0 : queue.delay().mean() * (double) queue.packets())
                .sum();
    }

    /** Three digits without trailing zeros. */
    static String brief(double value) {
        return new BigDecimal(figure(value)).stripTrailingZeros().toPlainString();
    }

    String title() {
        Map<String, Integer> counts = new LinkedHashMap<>();
        run.scenario().flows().forEach(flow -> counts.merge(flow.type().name(), flow.count(), Integer::sum));
        String flows = counts.isEmpty()
                ? "live traffic"
                : counts.size() > MAX_NAMED_KINDS
                        ? run.scenario().flowCount() + " flows"
                        : counts.entrySet().stream()
                                .map(kind -> kind.getValue() + " " + kind.getKey())
                                .collect(Collectors.joining(" + "));
        LongSummaryStatistics rtts = run.scenario().flows().stream()
                .mapToLong(flow -> flow.get(FlowSpec.RTT))
                .summaryStatistics();
        if (rtts.getCount() == 0) {
            rtts.accept(run.scenario().get(Scenario.RTT));
        }
        String rtt = brief((double) rtts.getMin() / 1e6)
                + (rtts.getMin() == rtts.getMax() ? "" : " to " + brief((double) rtts.getMax() / 1e6));
        LinkSpec spec = link.spec();
        return flows + " through " + spec.get(LinkSpec.AQM).type().name() + " at "
                + brief(spec.nominalBitsPerSecond() / 1e6) + " Mbit/s"
                + (spec.trace() != null ? " (a trace's mean)" : spec.changes().isEmpty() ? "" : " at first")
                + ", base RTT " + rtt + " ms"
                + (run.links().size() > 1 ? ", " + run.links().size() + " links" : "");
    }

    String verdict() {
        String opening = run.isPartial() ? "Partial results: " : "";
        if (usedQueues.isEmpty()) {
            return opening + "No packet got through in the measured time" + findingsClause() + ".";
        }
        List<String> delays = new ArrayList<>();
        for (QueueResult queue : usedQueues) {
            String bound = figure(Objects.requireNonNull(queue.delay()).p99()) + " ms";
            delays.add("99% of " + trafficOf(queue)
                    + (delays.isEmpty() ? "packets queued for at most " : "packets for at most ") + bound);
        }
        return opening + String.join(" and ", delays) + (run.links().size() > 1 ? " at " + link.name() : "")
                + ", with the link " + percent(link.utilization()) + " used and "
                + (dropped() == 0 ? "no drops" : percent(droppedShare()) + " dropped") + findingsClause() + ".";
    }

    List<Headline> headlines() {
        List<Headline> figures = new ArrayList<>();
        for (QueueResult queue : usedQueues) {
            Delay delay = Objects.requireNonNull(queue.delay());
            figures.add(new Headline(
                    (link.queues().size() > 1 ? queue.name() + " queue" : "Queue") + " delay, p99",
                    figure(delay.p99()),
                    "ms",
                    "mean " + figure(delay.mean()) + " ms"));
        }
        figures.add(share("Utilisation", link.utilization(), "of " + brief(link.capacityMbps()) + " Mbit/s"));
        if (!run.flows().isEmpty()) {
            figures.add(new Headline(
                    "Goodput",
                    figure(run.flows().stream()
                            .mapToDouble(FlowResult::goodputMbps)
                            .sum()),
                    "Mbit/s",
                    count(run.flows().size(), "flow")));
        }
        if (run.flows().size() > 1) {
            figures.add(new Headline("Fairness", figure(run.fairness()), "", "Jain's index; 1 is equal"));
        }
        figures.add(share("Dropped", droppedShare(), count(dropped(), "packet")));
        return figures;
    }

    private String trafficOf(QueueResult queue) {
        if (link.queues().size() == 1) {
            return "";
        }
        return switch (queue.name()) {
            case "L" -> "L4S ";
            case "C" -> "Classic ";
            default -> queue.name() + " ";
        };
    }

    private String findingsClause() {
        return run.findings().isEmpty() ? "" : "; see " + count(run.findings().size(), "finding") + " below";
    }

    private long dropped() {
        return link.queues().stream().mapToLong(QueueResult::dropped).sum();
    }

    private double droppedShare() {
        return (double) dropped()
                / (double) Math.max(
                        1,
                        dropped()
                                + link.queues().stream()
                                        .mapToLong(QueueResult::packets)
                                        .sum());
    }

    private static Headline share(String label, @Nullable Double share, String note) {
        return new Headline(label, share == null ? "-" : figure(100 * share), "%", note);
    }

    private static String count(long count, String thing) {
        return count + " " + thing + (count == 1 ? "" : "s");
    }
}
