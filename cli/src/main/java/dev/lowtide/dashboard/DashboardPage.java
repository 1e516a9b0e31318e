package dev.lowtide.dashboard;

import dev.lowtide.live.bridge.Reading;
import dev.lowtide.output.Json;
import dev.lowtide.output.SelfCheckOutput;
import dev.lowtide.output.TextTable;
import dev.lowtide.param.Kinds;
import dev.lowtide.report.Html;
import dev.lowtide.report.Line;
import dev.lowtide.report.Page;
import dev.lowtide.report.Plot;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The dashboard's page, and the news with which its script keeps it current. */
final class DashboardPage {
    private static final int MAX_FLOW_LINES = 6;
    private static final int MAX_FLOW_ROWS = 20;

    private record Chart(
            String title,
            String unit,
            Function<History.Step, Map<String, History.Activity>> subjects,
            ToDoubleFunction<History.Activity> value) {}

    private static final List<Chart> CHARTS = List.of(
            new Chart("Delay by queue", "Mean delay (ms)", History.Step::queues, History.Activity::delayMs),
            new Chart("Rate by queue", "Mbit/s", History.Step::queues, History.Activity::mbps),
            new Chart("Marks by queue", "Marks a second", History.Step::queues, History.Activity::markedPerSecond),
            new Chart("Drops by queue", "Drops a second", History.Step::queues, History.Activity::droppedPerSecond),
            new Chart("Queue delay by flow", "Mean delay (ms)", History.Step::flows, History.Activity::delayMs),
            new Chart("Goodput by flow", "Mbit/s", History.Step::flows, History.Activity::mbps),
            new Chart("Marks by flow", "Marks a second", History.Step::flows, History.Activity::markedPerSecond),
            new Chart("Drops by flow", "Drops a second", History.Step::flows, History.Activity::droppedPerSecond));

    private DashboardPage() {}

    /** The frame, whose plots and tables the script fills. */
    static String html(String command, Scenario scenario) {
        String links = scenario.links().stream()
                .map(link -> link.name() + " " + Kinds.formatRate((long) link.nominalBitsPerSecond()) + " "
                        + link.get(LinkSpec.AQM).type().name())
                .collect(Collectors.joining(", "));
        Page page = new Page(command + ", live", links + ", round trip " + Kinds.formatTime(scenario.get(Scenario.RTT)))
                .served()
                .script("/dev/lowtide/dashboard/dashboard.js")
                .add(Html.element("p", "Waiting for the first figures.", "id", "status", "role", "status"));
        page.section("Queues").table(1, headings("queue"), List.of(List.of("")));
        CHARTS.subList(0, 4)
                .forEach(chart -> page.plot(plot(chart, List.of(0.0)).add(new Line("", 0, List.of(0.0)))));
        page.section("Flows").table(1, headings("flow"), List.of(List.of("")));
        CHARTS.subList(4, 8)
                .forEach(chart -> page.plot(plot(chart, List.of(0.0)).add(new Line("", 0, List.of(0.0)))));
        return page.note(
                        "Rates and delays cover the last half second; counts run from the start. Prometheus can scrape /metrics.")
                .toString();
    }

    static Json news(History history) {
        List<History.Step> steps = history.steps();
        History.Step latest = steps.isEmpty() ? new History.Step(0, Map.of(), Map.of()) : steps.getLast();
        List<List<String>> queues = new ArrayList<>();
        List<List<String>> flows = new ArrayList<>();
        history.last().ifPresent(reading -> {
            History.queuesOf(reading)
                    .forEach((name, totals) -> queues.add(
                            row(name, latest.queues().get(name), totals.packets(), totals.marked(), totals.dropped())));
            reading.flows().stream()
                    .limit(MAX_FLOW_ROWS)
                    .forEach(flow -> flows.add(row(
                            flow.name(), latest.flows().get(flow.name()), flow.packets(), flow.marked(), flow.lost())));
        });
        List<Double> seconds = steps.stream().map(History.Step::endSeconds).toList();
        List<Json> plots = new ArrayList<>();
        for (Chart chart : CHARTS) {
            Plot plot = plot(chart, seconds);
            List<String> names = chart.subjects().apply(latest).keySet().stream()
                    .limit(MAX_FLOW_LINES)
                    .sorted()
                    .toList();
            for (String name : names) {
                plot.add(new Line(
                        name,
                        names.indexOf(name),
                        steps.stream()
                                .map(step -> chart.subjects().apply(step).get(name))
                                .map(activity -> activity == null
                                        ? Double.NaN
                                        : chart.value().applyAsDouble(activity))
                                .toList()));
            }
            plots.add(plot.toJson());
        }
        String status = history.last()
                .map(Reading::self)
                .map(self -> (self.keptUp() ? "" : "This machine is not keeping up. ") + SelfCheckOutput.text(self))
                .orElse("");
        return new Json()
                .put("status", status)
                .put("tables", List.of(queues, flows))
                .put("plots", plots);
    }

    private static Plot plot(Chart chart, List<Double> seconds) {
        return Plot.over(chart.title(), "Time (s)", chart.unit(), seconds);
    }

    private static List<String> headings(String subject) {
        return List.of(subject, "Mbit/s", "delay ms", "marks/s", "packets", "marked", "dropped");
    }

    private static List<String> row(
            String name, History.@Nullable Activity now, long packets, long marked, long dropped) {
        History.Activity shown =
                now == null ? new History.Activity(Double.NaN, Double.NaN, Double.NaN, Double.NaN) : now;
        return List.of(
                name,
                TextTable.figure(shown.mbps()),
                TextTable.figure(shown.delayMs()),
                TextTable.figure(shown.markedPerSecond()),
                "" + packets,
                "" + marked,
                "" + dropped);
    }
}
