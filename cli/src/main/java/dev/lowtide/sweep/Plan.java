package dev.lowtide.sweep;

import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.SweepDraft;
import dev.lowtide.config.SweepDraft.Axis;
import dev.lowtide.output.ScenarioToml;
import dev.lowtide.param.BadInputException;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The scenario of every run of a sweep, checked before any of them starts. Threads may share it. */
public final class Plan {
    private static final List<String> TABLES = List.of("flow", "link", "tunnel");

    private final ScenarioDraft base;
    private final Consumer<ScenarioDraft> tableFlags;
    private final Consumer<ScenarioDraft> valueFlags;
    private final List<SweepDraft.Case> cases;
    private final List<Axis> axes;

    /** The seeds of the repeats, if they were listed. */
    private final List<Long> seeds;

    private final Grid grid;
    private final double[] costs;
    private final String fingerprint;

    /**
     * Each run lays over the file its case, then the flags, then the varied values. A value with which nothing can run is
     * refused here; a combination of values that only clash with each other becomes a failed run. {@code progress}
     * hears the share of the combinations that is checked.
     */
    public Plan(
            ScenarioDraft base,
            Consumer<ScenarioDraft> tableFlags,
            Consumer<ScenarioDraft> valueFlags,
            DoubleConsumer progress) {
        this.base = base;
        this.tableFlags = tableFlags;
        this.valueFlags = valueFlags;
        SweepDraft sweep = base.sweep();
        cases = sweep.cases();
        axes = sweep.axes().stream().filter(axis -> !axis.key().equals("seed")).toList();
        seeds = sweep.axes().stream()
                .filter(axis -> axis.key().equals("seed"))
                .flatMap(axis -> axis.values().stream().map(value -> seed(value, axis.place())))
                .toList();
        List<Grid.Key> keys = new ArrayList<>();
        if (!cases.isEmpty()) {
            keys.add(new Grid.Key(
                    "case", cases.stream().map(SweepDraft.Case::name).toList()));
        }
        axes.forEach(axis -> keys.add(new Grid.Key(axis.key(), axis.values())));
        grid = new Grid(keys, seeds.isEmpty() ? Math.toIntExact(sweep.repeat()) : seeds.size());
        costs = new double[grid.cells()];
        fingerprint = survey(progress);
    }

    public Grid grid() {
        return grid;
    }

    /** The same for two plans only if they have the same rows, with the same scenarios. */
    public String fingerprint() {
        return fingerprint;
    }

    /** Roughly how much work a run is, in no particular unit. */
    double cost(int run) {
        return 1 + costs[run / grid.repeat()];
    }

    /** Repeats count up from the scenario's seed, so every combination meets the same seeds. */
    Scenario scenario(int run) {
        Scenario cell = resolve(run / grid.repeat());
        int repeat = run % grid.repeat();
        long seed = seeds.isEmpty() ? cell.get(Scenario.SEED) + repeat : seeds.get(repeat);
        return new Scenario(cell.settings().with(Scenario.SEED, seed), cell.links(), cell.tunnels(), cell.flows());
    }

    private String survey(DoubleConsumer progress) {
        Fingerprint print = new Fingerprint().add(grid.repeat() + " " + seeds);
        grid.keys().forEach(key -> {
            print.add(key.name() + " " + key.values().size());
            key.values().forEach(print::add);
        });
        List<BitSet> working =
                Stream.generate(BitSet::new).limit(grid.keys().size()).toList();
        Map<Integer, BadInputException> refused = new LinkedHashMap<>();
        for (int cell = 0; cell < costs.length; cell++) {
            progress.accept((double) cell / costs.length);
            try {
                Scenario scenario = resolve(cell);
                print.add(ScenarioToml.of(scenario));
                costs[cell] = (double) scenario.get(Scenario.DURATION)
                        * scenario.links().stream()
                                .mapToDouble(LinkSpec::nominalBitsPerSecond)
                                .min()
                                .orElse(0);
                int[] choices = grid.choices(cell);
                IntStream.range(0, choices.length)
                        .forEach(key -> working.get(key).set(choices[key]));
            } catch (BadInputException e) {
                print.add("refused");
                refused.put(cell, withAdvice(e));
            }
        }
        refused.forEach((cell, complaint) -> {
            int[] choices = grid.choices(cell);
            if (refused.size() == costs.length) {
                throw complaint;
            }
            for (int key = 0; key < choices.length; key++) {
                if (!working.get(key).get(choices[key])) {
                    String name = grid.names().get(key);
                    throw String.valueOf(complaint.getMessage()).startsWith("--vary " + name)
                            ? complaint
                            : complaint.at(
                                    "with " + name + " " + grid.values(cell).get(key));
                }
            }
        });
        return print.toString();
    }

    private Scenario resolve(int cell) {
        int[] choices = grid.choices(cell);
        int first = cases.isEmpty() ? 0 : 1;
        List<Axis> ofCase = cases.isEmpty() ? List.of() : cases.get(choices[0]).settings();
        ScenarioDraft draft = base.copy();
        for (boolean tables : new boolean[] {true, false}) {
            ofCase.forEach(setting -> apply(draft, setting, 0, tables));
            (tables ? tableFlags : valueFlags).accept(draft);
            for (int axis = 0; axis < axes.size(); axis++) {
                apply(draft, axes.get(axis), choices[first + axis], tables);
            }
        }
        return draft.resolve();
    }

    /** Whole flows, links and tunnels go in first, so that a path such as flow.2.rtt finds its table. */
    private static void apply(ScenarioDraft draft, Axis axis, int choice, boolean tables) {
        if (TABLES.contains(axis.key()) != tables) {
            return;
        }
        String value = axis.values().get(choice);
        List<String> lines = List.of(value.split("\\s+\\+\\s+", -1));
        switch (axis.key()) {
            case "flow" -> draft.setFlows(lines, axis.place());
            case "link" -> draft.setLinks(lines, axis.place());
            case "tunnel" -> draft.setTunnels(lines, axis.place());
            default -> draft.set(axis.key(), value, axis.place(), axis.folder());
        }
    }

    /** A value that could not be read for its comma may be several. */
    private static BadInputException withAdvice(BadInputException complaint) {
        String message = String.valueOf(complaint.getMessage());
        return message.matches("--vary [^']*(cannot read '[^' =]*,[^']*'|'[^']*' has a comma).*")
                ? new BadInputException(message + "; between several values, put spaces")
                : complaint;
    }

    private static long seed(String text, String place) {
        try {
            return Scenario.SEED.kind().parse(text);
        } catch (BadInputException e) {
            throw withAdvice(e.at(place));
        }
    }
}
