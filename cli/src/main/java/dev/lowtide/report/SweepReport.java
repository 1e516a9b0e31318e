package dev.lowtide.report;

import dev.lowtide.output.Json;
import dev.lowtide.output.Shell;
import dev.lowtide.output.TextTable;
import dev.lowtide.result.Finding;
import dev.lowtide.sweep.Estimate;
import dev.lowtide.sweep.Grid;
import dev.lowtide.sweep.Manifest;
import dev.lowtide.sweep.Outcome;
import dev.lowtide.sweep.Results;
import dev.lowtide.sweep.Summary;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The page of a sweep: the verdict, charts that compare its combinations, what went wrong, and how to run it again. */
public final class SweepReport {
    /** These keep the page under 3 MB. */
    private static final int MAX_ESTIMATES = 60_000;

    private static final int MAX_FIGURES = 1000;
    private static final int MAX_VALUES_OF_KEY = 500;
    private static final int MAX_CHARTS = 12;
    private static final int MAX_ROWS = 400;
    private static final int MAX_LABEL_CHARS = 100;
    private static final int MAX_SOURCE_CHARS = 50_000;
    private static final int MAX_MESSAGE_CHARS = 500;
    private static final int MAX_VERDICT_CHARS = 120;
    private static final MathContext DIGITS = new MathContext(6);

    private final Results results;
    private final Grid grid;
    private final List<String> shown;
    private final List<Set<String>> flows;
    private final boolean severalLinks;

    private SweepReport(Results results, List<String> shown) {
        this.results = results;
        this.shown = shown.stream().limit(MAX_CHARTS).toList();
        grid = results.grid();
        flows = results.flowNames();
        severalLinks = results.figures().stream().anyMatch(figure -> figure.startsWith("link.2."));
    }

    /** {@code shown} are the figures that the page opens with; the reader can choose any other. */
    public static Page of(Results results, List<String> shown) {
        return new SweepReport(results, shown).page();
    }

    static String clipped(String label) {
        return clipped(label, MAX_LABEL_CHARS);
    }

    private static String clipped(String text, int chars) {
        return text.codePointCount(0, text.length()) <= chars
                ? text
                : text.substring(0, text.offsetByCodePoints(0, chars - 3)) + "...";
    }

    private Page page() {
        Manifest manifest = results.manifest();
        Page page = new Page((manifest.question() + " A sweep of " + grid).strip(), verdict());
        if (!shown.isEmpty()) {
            page.headlines(shown.stream().map(this::headline).toList());
            page.note(
                    grid.repeat() > 1
                            ? "Figures are means of " + grid.repeat()
                                    + " repeats with different seeds. Whiskers and ± give 95% confidence intervals (Student's t)."
                            : "Each combination ran once; --repeat 5 would add confidence intervals.");
            addCharts(page);
            addRuns(page);
        }
        page.findings(findings());
        addTable(page);
        page.section("Run it again");
        String line = Shell.command(manifest.command()) + " --out DIR";
        if (line.length() > MAX_SOURCE_CHARS || manifest.scenario().length() > MAX_SOURCE_CHARS) {
            return page.paragraph("The command and its scenario are too long for this page; sweep.json has them.");
        }
        page.code(line);
        return manifest.scenario().isEmpty() ? page : page.foldedCode("The scenario file", manifest.scenario());
    }

    private String verdict() {
        long lacking = grid.runs() - results.count(Outcome.Done.class);
        String trouble = lacking == 0 ? "" : lacking + " of " + grid.runs() + " runs failed or are missing. ";
        if (shown.isEmpty()) {
            return trouble + "There is nothing to compare.";
        }
        String figure = shown.getFirst();
        FigureLabel label = label(figure);
        int least = extreme(figure, -1);
        int greatest = extreme(figure, 1);
        String low = label.amount(results.estimate(figure, least).mean());
        String high = label.amount(results.estimate(figure, greatest).mean());
        if (low.equals(high)) {
            return trouble + label.title() + ": " + low + (grid.cells() > 1 ? " throughout." : ".");
        }
        String range = low + " (" + describe(least) + ") to " + high + " (" + describe(greatest) + ")";
        return trouble + label.title() + ": from "
                + (range.length() <= MAX_VERDICT_CHARS
                        ? range
                        : low + " to " + high + " over " + grid.cells() + " combinations")
                + ".";
    }

    private Headline headline(String figure) {
        FigureLabel label = label(figure);
        double[] means = IntStream.range(0, grid.cells())
                .mapToDouble(cell -> results.estimate(figure, cell).mean())
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        String low = TextTable.figure(label.scale() * means[0]);
        String high = TextTable.figure(label.scale() * means[means.length - 1]);
        return new Headline(
                label.title(),
                low.equals(high) ? low : low + "–" + high,
                label.unit(),
                means.length > 2
                        ? "median " + label.amount((means[means.length / 2] + means[(means.length - 1) / 2]) / 2)
                        : "");
    }

    /** The cell with the greatest mean, or for a sign of -1 the least. */
    private int extreme(String figure, int sign) {
        return IntStream.range(0, grid.cells())
                .filter(cell -> results.estimate(figure, cell).exists())
                .boxed()
                .max(Comparator.comparingDouble(
                        cell -> sign * results.estimate(figure, cell).mean()))
                .orElseThrow();
    }

    private String describe(int cell) {
        return grid.describe(cell).replaceFirst("^case ", "");
    }

    /** compare.js draws them. A sweep too large for the page gives up other figures first, and then values of its keys. */
    private void addCharts(Page page) {
        int[] sizes = grid.keys().stream()
                .mapToInt(key -> Math.min(MAX_VALUES_OF_KEY, key.values().size()))
                .toArray();
        while (Arrays.stream(sizes).reduce(shown.size(), (one, other) -> one * other) > MAX_ESTIMATES) {
            sizes[
                    IntStream.range(0, sizes.length)
                            .boxed()
                            .max(Comparator.comparingInt(key -> sizes[key]))
                            .orElseThrow()]--;
        }
        int[] cells = IntStream.range(0, grid.cells())
                .filter(cell -> {
                    int[] choices = grid.choices(cell);
                    return IntStream.range(0, sizes.length).allMatch(key -> choices[key] < sizes[key]);
                })
                .toArray();
        Set<String> kept = Stream.concat(shown.stream(), results.figures().stream())
                .distinct()
                .limit(Math.min(MAX_FIGURES, MAX_ESTIMATES / cells.length))
                .collect(Collectors.toSet());
        Json data = new Json()
                .put(
                        "keys",
                        IntStream.range(0, sizes.length)
                                .mapToObj(key -> new Json()
                                        .put("name", grid.names().get(key))
                                        .put(
                                                "values",
                                                grid.keys().get(key).values().stream()
                                                        .limit(sizes[key])
                                                        .map(SweepReport::clipped)
                                                        .toList()))
                                .toList())
                .put("shown", shown)
                .put(
                        "figures",
                        results.figures().stream()
                                .filter(kept::contains)
                                .map(figure -> column(figure, cells))
                                .toList());
        page.add(Html.element("section", Html.data(data), "class", "compare"))
                .style("compare.css")
                .script("charts.js")
                .script("compare.js");
        if (cells.length < grid.cells() || kept.size() < results.figures().size()) {
            page.note("To keep the page small, the charts have " + cells.length + " of " + grid.cells()
                    + " combinations and " + kept.size() + " of "
                    + results.figures().size() + " figures. results.csv has them all, and --show chooses the figures.");
        }
    }

    private Json column(String figure, int[] cells) {
        FigureLabel label = label(figure);
        List<Estimate> estimates = Arrays.stream(cells)
                .mapToObj(cell -> results.estimate(figure, cell))
                .toList();
        return new Json()
                .put("name", figure)
                .put("title", label.withUnit())
                .put(
                        "mean",
                        estimates.stream()
                                .map(estimate -> rounded(label.scale() * estimate.mean()))
                                .toList())
                .put(
                        "margin",
                        estimates.stream()
                                .map(estimate -> rounded(label.scale() * estimate.margin()))
                                .toList());
    }

    private void addRuns(Page page) {
        if (grid.runs() < 2) {
            return;
        }
        page.section("Run by run");
        List<Double> numbers =
                IntStream.rangeClosed(1, grid.runs()).asDoubleStream().boxed().toList();
        for (String figure : shown.stream().limit(2).toList()) {
            FigureLabel label = label(figure);
            page.plot(Plot.over(
                            label.title() + ", in each run", "Run, as numbered in results.csv", label.unit(), numbers)
                    .add(new Line(
                            label.withUnit(),
                            0,
                            Line.Style.POINTS,
                            IntStream.range(0, grid.runs())
                                    .mapToObj(run -> label.scale() * results.value(figure, run))
                                    .toList())));
        }
        page.note("Repeats are neighbours, so an odd run stands out. Drag across a plot to zoom.");
    }

    private void addTable(Page page) {
        List<List<String>> rows = IntStream.range(0, Math.min(grid.cells(), MAX_ROWS))
                .mapToObj(cell -> Stream.concat(
                                grid.values(cell).stream().map(SweepReport::clipped),
                                shown.stream()
                                        .map(figure -> Summary.text(
                                                results.estimate(figure, cell),
                                                label(figure).scale())))
                        .toList())
                .toList();
        page.section("Figures")
                .table(
                        grid.keys().size(),
                        Stream.concat(
                                        grid.names().stream(),
                                        shown.stream()
                                                .map(figure -> label(figure).withUnit()))
                                .toList(),
                        rows);
        if (grid.cells() > MAX_ROWS) {
            page.note("These are the first " + MAX_ROWS + " of " + grid.cells()
                    + " combinations; results.csv has every run.");
        }
    }

    /** Each kind of finding and each cause of failure stands once, with the first run that had it. */
    private List<Finding> findings() {
        Map<Finding, List<Integer>> runsOf = new LinkedHashMap<>();
        for (int run = 0; run < grid.runs(); run++) {
            List<Finding> findings = switch (results.outcome(run)) {
                case Outcome.Done done -> done.findings();
                case Outcome.Missing unused -> List.of(new Finding("run_missing", "It has not run yet."));
                case Outcome.Failed failed -> List.of(new Finding("run_failed", "It failed: " + failed.cause()));
            };
            for (Finding finding : findings) {
                runsOf.computeIfAbsent(finding, unused -> new ArrayList<>()).add(run);
            }
        }
        List<Finding> findings = new ArrayList<>();
        runsOf.forEach((finding, runs) -> findings.add(new Finding(
                finding.code(),
                runs.size() + " of " + grid.runs() + " runs, first "
                        + clipped(grid.describeRun(runs.getFirst()), MAX_MESSAGE_CHARS) + ": "
                        + clipped(finding.message(), MAX_MESSAGE_CHARS))));
        return findings;
    }

    private FigureLabel label(String figure) {
        return FigureLabel.of(figure, flows, severalLinks);
    }

    private static double rounded(double value) {
        return Double.isFinite(value) ? BigDecimal.valueOf(value).round(DIGITS).doubleValue() : value;
    }
}
