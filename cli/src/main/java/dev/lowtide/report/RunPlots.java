package dev.lowtide.report;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import dev.lowtide.result.Series.Column;
import dev.lowtide.result.Series.Subject;
import dev.lowtide.scenario.FlowSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The plots of a run. A limit on the links and flows that are drawn keeps them legible and the page small. */
public final class RunPlots {
    private static final int MAX_LINKS = 4;
    private static final int MAX_FLOWS = 6;
    /** Scalable flows take cool colours and the others warm ones, to go with the L queue's blue and the C queue's red. */
    private static final List<Integer> COOL = List.of(0, 2, 5, 3, 4, 1);

    private static final List<Integer> WARM = List.of(1, 4, 3, 5, 2, 0);

    private final RunResult run;
    private final Series series;
    private final List<LinkResult> links;
    /** The colour of each flow that is drawn, by its place in the results. */
    private final Map<Integer, Integer> flowColours = new TreeMap<>();

    public RunPlots(RunResult run) {
        this.run = run;
        series = run.series();
        Set<String> busiest = run.links().stream()
                .filter(link -> !values(link, "", "capacity_mbps").isEmpty())
                .sorted(Comparator.comparingDouble(RunSummary::waitedMs).reversed())
                .limit(MAX_LINKS)
                .map(LinkResult::name)
                .collect(Collectors.toSet());
        links = run.links().stream()
                .filter(link -> busiest.contains(link.name()))
                .toList();
        chooseFlows();
    }

    /** In the order of the page; some may be empty. */
    public List<Plot> all() {
        boolean together = run.links().size() == 1 && run.flows().size() <= MAX_FLOWS;
        List<Plot> plots = new ArrayList<>();
        for (LinkResult link : links) {
            plots.addAll(List.of(throughput(link, together), delay(link), signals(link), tail(link)));
        }
        if (!together) {
            plots.add(ofFlows("Goodput of flows", "Goodput (Mbit/s)", "goodput_mbps", 1));
        }
        plots.add(ofFlows("Congestion windows", "Window (kB)", "window_bytes", 1.0 / 1024));
        plots.add(ofFlows("Round-trip time", "RTT (ms)", "rtt_ms", 1));
        if (run.flows().size() > MAX_FLOWS) {
            plots.add(shares());
        }
        return plots;
    }

    /** Takes one flow of each kind in turn, so that a large count of one kind does not crowd out the rest. */
    private void chooseFlows() {
        Map<FlowSpec, Integer> seen = new HashMap<>();
        Map<Integer, Integer> turns = new TreeMap<>();
        for (Column column : series.columnsOf(Subject.FLOW, "goodput_mbps")) {
            if (column.index() < run.flows().size()) {
                turns.put(
                        column.index(),
                        seen.merge(run.flows().get(column.index()).spec(), 1, Integer::sum));
            }
        }
        turns.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .limit(MAX_FLOWS)
                .map(Map.Entry::getKey)
                .forEachOrdered(index ->
                        flowColours.put(index, freeColour(run.flows().get(index).spec(), flowColours.values())));
    }

    private static int freeColour(FlowSpec flow, Collection<Integer> taken) {
        CongestionControlType control = flow.type().control();
        boolean scalable = control == null
                ? flow.get(FlowSpec.CODEPOINT) == FlowSpec.Codepoint.ECT1
                : control.feedback() == Feedback.ACCURATE;
        return (scalable ? COOL : WARM)
                .stream().filter(colour -> !taken.contains(colour)).findFirst().orElse(taken.size());
    }

    private Plot throughput(LinkResult link, boolean withFlows) {
        Plot plot = overTime("Throughput and capacity" + at(link), "Rate (Mbit/s)")
                .add(new Line("link total", Line.NEUTRAL, values(link, "", "throughput_mbps")))
                .add(new Line("capacity", Line.NEUTRAL, Line.Style.DASHED, values(link, "", "capacity_mbps")));
        if (link.equals(links.getFirst()) && links.size() < run.links().size()) {
            int recorded = series.columnsOf(Subject.LINK, "capacity_mbps").size();
            plot.note("Of " + run.links().size() + " links, " + links.size() + " are drawn: those with the most queuing"
                    + (recorded < run.links().size() ? " among the first " + recorded + "." : "."));
        }
        return withFlows ? addFlows(plot, "goodput_mbps", 1) : plot;
    }

    private Plot delay(LinkResult link) {
        Plot plot = overTime("Queue delay" + at(link), "Delay (ms)");
        for (int i = 0; i < link.queues().size(); i++) {
            String queue = link.queues().get(i).name();
            plot.add(new Line(label(link, queue, "peak"), i, Line.Style.FAINT, values(link, queue, "delay_max_ms")));
            plot.add(new Line(label(link, queue, "mean"), i, values(link, queue, "delay_mean_ms")));
        }
        return plot;
    }

    private Plot signals(LinkResult link) {
        Plot plot =
                overTime("Marks and drops" + at(link), "Share of packets (%)").logarithmic();
        for (int i = 0; i < link.queues().size(); i++) {
            String queue = link.queues().get(i).name();
            List<Double> sent = values(link, queue, "packets");
            List<Double> marked = values(link, queue, "marked");
            List<Double> dropped = values(link, queue, "dropped");
            List<Double> marks = new ArrayList<>();
            List<Double> drops = new ArrayList<>();
            for (int bin = 0; bin < sent.size(); bin++) {
                // A packet can be marked in one bin and leave in the next.
                double all = Math.max(sent.get(bin), marked.get(bin)) + dropped.get(bin);
                marks.add(100 * marked.get(bin) / all);
                drops.add(dropped.get(bin) > 0 ? 100 * dropped.get(bin) / all : Double.NaN);
            }
            plot.add(new Line(label(link, queue, "marked"), i, marks));
            plot.add(new Line(label(link, queue, "dropped"), i == 0 ? 2 : 2 + i, Line.Style.POINTS, drops));
        }
        return plot;
    }

    private Plot tail(LinkResult link) {
        Plot plot = Plot.logTail("Queue delay of every packet" + at(link), "Delay (ms)");
        for (int i = 0; i < link.queues().size(); i++) {
            QueueResult queue = link.queues().get(i);
            plot.addTail(label(link, queue.name(), "queue"), i, queue.tail());
        }
        return plot;
    }

    /** Every flow's goodput by its rank among those of its congestion control. */
    private Plot shares() {
        int steps = 200;
        List<Double> ranks = IntStream.rangeClosed(0, steps)
                .mapToObj(step -> 100.0 * step / steps)
                .toList();
        Plot plot = Plot.over(
                "Goodput of all " + run.flows().size() + " flows",
                "Flows, from slowest to fastest (%)",
                "Goodput (Mbit/s)",
                ranks);
        List<Integer> colours = new ArrayList<>();
        run.flows().stream()
                .collect(Collectors.groupingBy(
                        flow -> flow.spec().type().name(), LinkedHashMap::new, Collectors.toList()))
                .forEach((name, flows) -> {
                    double[] sorted = flows.stream()
                            .mapToDouble(FlowResult::goodputMbps)
                            .sorted()
                            .toArray();
                    colours.add(freeColour(flows.getFirst().spec(), colours));
                    plot.add(new Line(
                            name + " (" + sorted.length + ")",
                            colours.getLast(),
                            ranks.stream()
                                    .map(rank ->
                                            sorted[Math.min(sorted.length - 1, (int) (rank / 100 * sorted.length))])
                                    .toList()));
                });
        return plot;
    }

    private Plot ofFlows(String title, String yLabel, String metric, double scale) {
        String some = flowColours.size() < run.flows().size()
                ? " (" + flowColours.size() + " of " + run.flows().size() + " flows)"
                : "";
        return addFlows(overTime(title + some, yLabel), metric, scale);
    }

    private Plot addFlows(Plot plot, String metric, double scale) {
        for (Column column : series.columnsOf(Subject.FLOW, metric)) {
            Integer colour = flowColours.get(column.index());
            if (colour != null) {
                plot.add(new Line(
                        column.owner(),
                        colour,
                        column.values().stream().map(value -> value * scale).toList()));
            }
        }
        return plot;
    }

    private Plot overTime(String title, String yLabel) {
        return Plot.overTime(title, yLabel, series.endSeconds()).warmup(run.fromNanos() / 1e9);
    }

    private List<Double> values(LinkResult link, String queue, String metric) {
        return series.columnsOf(queue.isEmpty() ? Subject.LINK : Subject.QUEUE, metric).stream()
                .filter(column ->
                        column.owner().equals(link.name()) && column.queue().equals(queue))
                .findFirst()
                .map(Column::values)
                .orElse(List.of());
    }

    private String at(LinkResult link) {
        return run.links().size() == 1 ? "" : " at " + link.name();
    }

    private static String label(LinkResult link, String queue, String what) {
        return link.queues().size() == 1 ? what : queue + " " + what;
    }
}
