package dev.lowtide.report;

import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.Finding;
import dev.lowtide.capture.audit.Flow;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.Names;
import dev.lowtide.capture.audit.PathEffect;
import dev.lowtide.capture.audit.Round;
import dev.lowtide.output.InspectionTable;
import dev.lowtide.output.TextTable;
import dev.lowtide.packet.Ecn;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What captures say, as a page. */
public final class InspectionReport {
    private static final int PLOTTED_FLOWS = 8;
    private static final int STEPS = 600;

    private InspectionReport() {}

    public static Page of(String name, Inspection capture, int top) {
        Page page = new Page("inspect " + name, verdict(capture, capture.findings())).headlines(headlines(capture));
        return finish(page, capture, capture.findings(), InspectionTable.tables(capture, top));
    }

    public static Page of(String names, Comparison both, int top) {
        PathEffect path = both.path();
        Page page = new Page("inspect " + names, verdict(both.first(), both.allFindings()))
                .headlines(List.of(
                        new Headline(
                                "In both captures", "" + path.matched(), "packets", path.unmatched() + " unmatched"),
                        new Headline("Marked between them", "" + path.marked(), "packets", ""),
                        new Headline(
                                "Bleached", "" + path.bleached(), "packets", path.remarked() + " otherwise changed"),
                        new Headline("Dropped", "" + path.dropped().total(), "packets", "")));
        return finish(page, both.first(), both.allFindings(), InspectionTable.tables(both, top));
    }

    private static String verdict(Inspection capture, List<Finding> findings) {
        long l4s = capture.flows().stream().filter(Flow::isL4s).count();
        return "L4S is in use in " + (l4s == 0 ? "none" : l4s) + " of "
                + capture.flows().size() + " flows, with "
                + (findings.isEmpty()
                        ? "no findings."
                        : findings.size() == 1 ? "1 finding." : findings.size() + " findings.");
    }

    private static List<Headline> headlines(Inspection capture) {
        long fedBack = capture.flows().stream()
                .mapToLong(flow -> Objects.requireNonNullElse(flow.cePacketsFedBack(), 0L))
                .sum();
        return List.of(
                new Headline(
                        "Captured",
                        "" + capture.packets(),
                        "packets",
                        "in " + TextTable.figure(capture.seconds()) + " s"),
                new Headline(
                        "ECT(1)",
                        "" + capture.ecn().of(Ecn.ECT1),
                        "packets",
                        capture.ecn().of(Ecn.ECT0) + " ECT(0)"),
                new Headline("CE at this point", "" + capture.ecn().of(Ecn.CE), "packets", ""),
                new Headline("Marks fed back", "" + fedBack, "packets", "by feedback that counts them"));
    }

    private static Page finish(Page page, Inspection capture, List<Finding> findings, Map<String, TextTable> tables) {
        page.findings(findings.stream()
                .map(finding -> new dev.lowtide.result.Finding(finding.code(), finding.message()))
                .toList());
        Map<String, List<Round>> lines = new LinkedHashMap<>();
        for (int index = 0; index < capture.flows().size() && lines.size() < PLOTTED_FLOWS; index++) {
            Flow flow = capture.flows().get(index);
            if (flow.rounds().size() > 1) {
                lines.put("#" + (index + 1) + " " + Names.of(flow.key()), flow.rounds());
            }
        }
        if (!lines.isEmpty()) {
            page.section("Over time")
                    .plot(plot("Round trip", "RTT (ms)", lines, Round::rttMillis))
                    .plot(plot("Marks", "Marks per round trip", lines, Round::marks)
                            .note("A flow without a round trip is counted per 100 ms."))
                    .plot(plot("Loss", "Packets per round trip", lines, Round::losses))
                    .plot(plot("Goodput", "Mbit/s", lines, Round::mbps));
        }
        tables.forEach(
                (title, table) -> page.section(title).table(table.textColumns(), table.headings(), table.rows()));
        return page;
    }

    private static Plot plot(String title, String unit, Map<String, List<Round>> lines, ToDoubleFunction<Round> value) {
        double from = lines.values().stream()
                .mapToDouble(rounds -> rounds.getFirst().seconds())
                .min()
                .orElseThrow();
        double to = lines.values().stream()
                .mapToDouble(rounds -> rounds.getLast().seconds())
                .max()
                .orElseThrow();
        List<Double> times = IntStream.rangeClosed(0, STEPS)
                .mapToObj(step -> from + (to - from) * step / STEPS)
                .toList();
        Plot plot = Plot.overTime(title, unit, times);
        int colour = 0;
        for (Map.Entry<String, List<Round>> line : lines.entrySet()) {
            plot.add(new Line(line.getKey(), colour++, resampled(line.getValue(), times, value)));
        }
        return plot;
    }

    /** Flows have their own rounds, and a plot has one time axis: each time takes the round that it falls in. */
    private static List<Double> resampled(List<Round> rounds, List<Double> times, ToDoubleFunction<Round> value) {
        List<Double> values = new ArrayList<>();
        int index = 0;
        for (double time : times) {
            while (index < rounds.size() && rounds.get(index).seconds() < time) {
                index++;
            }
            values.add(
                    index == rounds.size() || time < rounds.getFirst().seconds()
                            ? Double.NaN
                            : value.applyAsDouble(rounds.get(index)));
        }
        return values;
    }
}
