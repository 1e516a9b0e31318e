package dev.lowtide.cli;

import dev.lowtide.config.Examples;
import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFlags;
import dev.lowtide.config.ScenarioSource;
import dev.lowtide.config.SweepFlags;
import dev.lowtide.param.BadInputException;
import dev.lowtide.sweep.Fingerprint;
import dev.lowtide.sweep.Manifest;
import dev.lowtide.sweep.Plan;
import dev.lowtide.sweep.Runner;
import dev.lowtide.sweep.Shard;
import dev.lowtide.sweep.SweepFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** {@code lowtide sweep}. */
@Command(
        footer = "%nExample: lowtide sweep --vary rate 4Mbit 40Mbit --vary aqm dualpi2 fq_codel --repeat 5 --out grid%n"
                + "After an interruption, the same command does only the runs that are missing.",
        modelTransformer = ScenarioFlags.class)
final class SweepCommand implements Callable<Integer> {
    private static final int MAX_JOBS = 4096;
    private static final int MAX_FAILURES_TOLD = 20;

    /** Flags that say how or where to run, and not what. */
    private static final Set<String> MANNER = Set.of("--out", "--jobs", "--shard", "--shards", "--sbatch");

    private static final Set<String> MANNER_SWITCHES = Set.of("--json", "--slurm", "--wait", "--merge");

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Mixin
    private final ScenarioArgument argument = new ScenarioArgument();

    @Mixin
    private final SweepFlags flags = new SweepFlags();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            required = true,
            description = "the folder for results.csv, report.html and the runs")
    private Path out = Path.of("");

    @Option(names = "--json", description = "print one JSON document instead of a table")
    private boolean json;

    @Option(
            names = "--jobs",
            paramLabel = "N",
            description = "runs at a time (default: one for each core; under Slurm, one in each shard)")
    private @Nullable Integer jobs;

    @Option(
            names = "--shard",
            paramLabel = "I/N",
            description = "do only part I of N, counted from 1; the last to end merges")
    private @Nullable String shard;

    @Option(
            names = "--merge",
            description = "run nothing: write results.csv and report.html from the runs in the folder")
    private boolean merge;

    @Mixin
    private final SlurmOptions slurm = new SlurmOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        PrintWriter err = command.commandLine().getErr();
        ParseResult given = command.commandLine().getParseResult();
        Shard part = shard == null ? Shard.WHOLE : Shard.parse(shard);
        checkFlags(given);
        ScenarioDraft draft = new ScenarioDraft(this::warn);
        Path file = argument.file();
        ScenarioSource source = file == null ? null : ScenarioSource.of(file, this::warn);
        if (source != null) {
            source.readInto(draft);
        }
        flags.apply(given, draft.sweep());
        SweepOutput output =
                new SweepOutput(command.commandLine(), json, draft.sweep().show());
        if (merge
                && file == null
                && given.matchedOptions().stream()
                        .allMatch(option -> option.longestName().matches("--(out|merge|json|show)"))) {
            return output.merge(SweepFolder.open(out));
        }
        Plan plan;
        try (Progress progress = new Progress(err, "Checking the combinations")) {
            plan = new Plan(
                    draft,
                    one -> ScenarioFlags.applyTables(given, one),
                    one -> ScenarioFlags.applyValues(given, one),
                    progress::update);
        }
        slurm.checkInputs(draft.inputs());
        Manifest wanted = manifest(plan, draft, source);
        SweepFolder folder = SweepFolder.claim(out, wanted);
        List<Integer> missing = part.runs(plan.grid())
                .filter(run -> !folder.isDone(run))
                .boxed()
                .toList();
        if (merge) {
            return output.merge(folder);
        }
        if (!missing.isEmpty() && !folder.manifest().release().equals(wanted.release())) {
            warn(folder.manifest().release() + " began this sweep, and its runs may differ from those of "
                    + wanted.release());
        }
        long own = part.runs(plan.grid()).count();
        err.println("Sweep of " + plan.grid() + ": " + own + (own == 1 ? " run" : " runs")
                + (shard == null ? "" : " in shard " + shard)
                + (missing.size() == own
                        ? ""
                        : ", " + (own - missing.size()) + " already done, " + missing.size() + " to do")
                + ".");
        if (slurm.isWanted() && !missing.isEmpty()) {
            return slurm.submit(folder, wanted.command(), missing, Objects.requireNonNullElse(jobs, 1), output);
        }
        try (Interruption interruption = new Interruption()) {
            int failed = run(plan, folder, missing, interruption);
            if (interruption.isRequested()) {
                throw new RunFailure(
                        "interrupted; finished runs are kept in " + out + ", and the same command does the rest");
            }
            return shard == null ? output.merge(folder) : output.endShard(folder, shard, failed);
        }
    }

    /** Returns how many failed. */
    private int run(Plan plan, SweepFolder folder, List<Integer> runs, Interruption interruption)
            throws IOException, InterruptedException {
        PrintWriter err = command.commandLine().getErr();
        AtomicInteger failed = new AtomicInteger();
        Runner runner = new Runner(plan, folder, interruption::isRequested, failure -> {
            if (failed.incrementAndGet() <= MAX_FAILURES_TOLD) {
                err.println("lowtide: " + failure);
            }
        });
        try (Progress progress = new Progress(err, "Sweeping")) {
            runner.run(
                    runs,
                    Objects.requireNonNullElse(jobs, Runtime.getRuntime().availableProcessors()),
                    progress::update);
        }
        return failed.get();
    }

    private void checkFlags(ParseResult given) {
        if (out.toString().isEmpty()) {
            throw new BadInputException("the folder's name is empty").at("--out");
        }
        if (jobs != null && (jobs < 1 || jobs > MAX_JOBS)) {
            throw new BadInputException("give a number from 1 to " + MAX_JOBS).at("--jobs " + jobs);
        }
        List<String> modes = Stream.of("--shard", "--slurm", "--merge")
                .filter(given::hasMatchedOption)
                .toList();
        if (modes.size() > 1) {
            throw new BadInputException(String.join(" and ", modes) + " do not go together; give one of them");
        }
        slurm.check();
    }

    private Manifest manifest(Plan plan, ScenarioDraft draft, @Nullable ScenarioSource source) {
        List<String> words = TypedCommand.without(command, MANNER, MANNER_SWITCHES);
        String text = source == null ? "" : source.text();
        Fingerprint input = new Fingerprint().add(text);
        words.forEach(input::add);
        draft.traceChecksums().forEach(input::add);
        return new Manifest(
                command.root().version()[0],
                plan.fingerprint(),
                input.toString(),
                words,
                source != null && source.file() == null ? Examples.question(String.valueOf(argument.file())) : "",
                text,
                draft.sweep().show(),
                plan.grid());
    }

    private void warn(String warning) {
        command.commandLine().getErr().println("lowtide: warning: " + warning);
    }
}
