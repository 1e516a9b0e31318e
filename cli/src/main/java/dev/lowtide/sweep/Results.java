package dev.lowtide.sweep;

import dev.lowtide.output.Csv;
import dev.lowtide.result.Finding;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All of a sweep's runs, read from its folder and from nothing else, so that it does not matter who ran them. */
public final class Results {
    private static final List<String> USUAL =
            List.of("delay_mean_ms", "delay_p99_ms", "utilization", "fairness", "lost_share", "completion_ms");

    private final Manifest manifest;

    /** To save room, their figures are in {@link #columns}, and a finding is the first with its code in any run. */
    private final List<Outcome> outcomes = new ArrayList<>();

    private final List<String> figures = new ArrayList<>();
    private final Map<String, double[]> columns = new HashMap<>();

    public Results(SweepFolder folder) {
        manifest = folder.manifest();
        Map<String, Finding> firsts = new HashMap<>();
        for (int run = 0; run < grid().runs(); run++) {
            Outcome outcome = folder.outcome(run);
            if (outcome instanceof Outcome.Done done) {
                keep(run, done.figures());
                outcome = new Outcome.Done(
                        done.seed(),
                        done.flows(),
                        Map.of(),
                        done.findings().stream()
                                .map(finding -> firsts.computeIfAbsent(finding.code(), code -> finding))
                                .toList());
            }
            outcomes.add(outcome);
        }
    }

    public Manifest manifest() {
        return manifest;
    }

    public Grid grid() {
        return manifest.grid();
    }

    public Outcome outcome(int run) {
        return outcomes.get(run);
    }

    public long count(Class<? extends Outcome> kind) {
        return outcomes.stream().filter(kind::isInstance).count();
    }

    /** Those that any run has, in the order of the columns. */
    public List<String> figures() {
        return List.copyOf(figures);
    }

    /** The column's own spelling of a name in any letter case; a name that no column has stays as it is. */
    public String spelling(String name) {
        return columns.containsKey(name)
                ? name
                : figures.stream().filter(name::equalsIgnoreCase).findFirst().orElse(name);
    }

    /** Of the figures asked for, those that exist; failing that, the usual ones. */
    public List<String> shown(List<String> asked) {
        List<String> found =
                asked.stream().filter(columns::containsKey).distinct().toList();
        return found.isEmpty() ? USUAL.stream().filter(columns::containsKey).toList() : found;
    }

    /** NaN if the run does not have it. */
    public double value(String figure, int run) {
        double[] column = columns.get(figure);
        return column == null ? Double.NaN : column[run];
    }

    public Estimate estimate(String figure, int cell) {
        int repeat = grid().repeat();
        return Estimate.of(IntStream.range(cell * repeat, (cell + 1) * repeat)
                .mapToDouble(run -> value(figure, run))
                .toArray());
    }

    /** Every name that each of the scenario's flows has in any run. */
    public List<Set<String>> flowNames() {
        List<Set<String>> names = new ArrayList<>();
        for (Outcome outcome : outcomes) {
            List<String> flows = outcome instanceof Outcome.Done done ? done.flows() : List.of();
            for (int flow = 0; flow < flows.size(); flow++) {
                if (flow == names.size()) {
                    names.add(new LinkedHashSet<>());
                }
                names.get(flow).add(flows.get(flow));
            }
        }
        return names;
    }

    /** results.csv: a row for each run, in order. */
    public void writeCsv(Writer out) {
        try (Csv csv = new Csv(out)) {
            csv.row(Stream.of(
                            List.of("run"),
                            grid().names(),
                            List.of("repeat", "seed", "status", "flows"),
                            figures,
                            List.of("findings", "error"))
                    .flatMap(List::stream)
                    .toList());
            for (int run = 0; run < outcomes.size(); run++) {
                csv.row(row(run));
            }
        }
    }

    private List<Object> row(int run) {
        Outcome outcome = outcomes.get(run);
        List<Object> row = new ArrayList<>(List.of(run + 1));
        row.addAll(grid().values(run / grid().repeat()));
        row.add(run % grid().repeat() + 1);
        row.addAll(
                switch (outcome) {
                    case Outcome.Done done -> List.<Object>of(done.seed(), "ok", String.join(" + ", done.flows()));
                    case Outcome.Failed unused -> List.of("", "failed", "");
                    case Outcome.Missing unused -> List.of("", "missing", "");
                });
        for (String figure : figures) {
            double value = value(figure, run);
            row.add(Double.isFinite(value) ? BigDecimal.valueOf(value).stripTrailingZeros() : "");
        }
        row.add(
                outcome instanceof Outcome.Done done
                        ? done.findings().stream().map(Finding::code).collect(Collectors.joining(" "))
                        : "");
        row.add(outcome instanceof Outcome.Failed failed ? failed.cause() : "");
        return row;
    }

    /** A new column goes after the one that came before it in its run. */
    private void keep(int run, Map<String, Double> values) {
        String previous = "";
        for (Map.Entry<String, Double> figure : values.entrySet()) {
            double[] column = columns.get(figure.getKey());
            if (column == null) {
                column = new double[grid().runs()];
                Arrays.fill(column, Double.NaN);
                columns.put(figure.getKey(), column);
                figures.add(figures.indexOf(previous) + 1, figure.getKey());
            }
            column[run] = figure.getValue();
            previous = figure.getKey();
        }
    }
}
