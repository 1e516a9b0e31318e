package dev.lowtide.cli;

import dev.lowtide.output.Json;
import dev.lowtide.param.BadInputException;
import dev.lowtide.sweep.Slurm;
import dev.lowtide.sweep.SweepFolder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --slurm} and the flags that go with it, as a mixin for {@code sweep}. */
final class SlurmOptions {
    private static final int USUAL_SHARDS = 100;

    /** Starting Java and warming it up costs about as much as a few runs. */
    private static final int USUAL_RUNS_PER_CPU = 4;

    @Option(names = "--slurm", description = "submit the shards as a Slurm job array, and a job that merges them")
    private boolean wanted;

    @Option(
            names = "--shards",
            paramLabel = "N",
            description = "with --slurm: tasks in the array (default: by the runs, up to 100)")
    private @Nullable Integer shards;

    @Option(
            names = "--sbatch",
            paramLabel = "OPTION",
            description = "with --slurm: one for sbatch, as in --sbatch=--time=2:00:00; may be repeated")
    private List<String> options = new ArrayList<>();

    @Option(names = "--wait", description = "with --slurm: wait for the jobs, and print the results")
    private boolean await;

    boolean isWanted() {
        return wanted;
    }

    void check() {
        if (!wanted && (shards != null || await || !options.isEmpty())) {
            throw new BadInputException(
                    "--shards, --sbatch and --wait apply only with --slurm; for one part here, use --shard I/N");
        }
        if (shards != null && shards < 1) {
            throw new BadInputException("give a number of at least 1").at("--shards " + shards);
        }
        for (String option : options) {
            if (!option.startsWith("-")) {
                throw new BadInputException("write it as one word with its dashes, as in --sbatch=--partition=long")
                        .at("--sbatch " + option);
            }
        }
        if (wanted) {
            Slurm.checkInstalled();
        }
    }

    /** The jobs read the inputs again. */
    void checkInputs(List<Path> inputs) {
        for (Path input : inputs) {
            if (wanted
                    && (!Files.isRegularFile(input) || input.startsWith("/dev/stdin") || input.startsWith("/dev/fd"))) {
                throw new BadInputException(
                                "Slurm's jobs cannot read " + input + "; save it as a file that the nodes can see")
                        .at("--slurm");
            }
        }
    }

    /** {@code command} is the words that describe the sweep, beginning with the program's name. */
    int submit(SweepFolder folder, List<String> command, List<Integer> runs, int cpus, SweepOutput output)
            throws IOException, InterruptedException {
        int total = folder.manifest().grid().runs();
        int count = Math.min(
                total,
                Objects.requireNonNullElse(
                        shards, Math.min(USUAL_SHARDS, Math.ceilDiv(total, USUAL_RUNS_PER_CPU * cpus))));
        Slurm slurm = new Slurm(folder, program(), options);
        Slurm.Jobs jobs = slurm.submit(command.subList(1, command.size()), runs, count, cpus);
        String submitted = "Submitted job array " + jobs.array() + ", and job " + jobs.merge() + ", which will write "
                + folder.path().resolve(SweepFolder.RESULTS) + ". Their logs go to "
                + folder.path().resolve(Slurm.FOLDER) + ".";
        if (!await) {
            output.tell(
                    folder,
                    new Json()
                            .put("array_job", jobs.array())
                            .put("merge_job", jobs.merge())
                            .put("shards", count),
                    submitted);
            return 0;
        }
        output.err().println(submitted);
        try (Interruption interruption = new Interruption();
                Progress progress = new Progress(output.err(), "Waiting for Slurm")) {
            slurm.await(jobs, interruption::isRequested, progress::update);
            if (interruption.isRequested()) {
                throw new RunFailure(
                        "the jobs go on; to stop them, run 'scancel " + jobs.array() + " " + jobs.merge() + "'");
            }
        }
        return output.merge(folder);
    }

    /** The launcher that started this process, or else this very Java and class path. */
    static List<String> program() {
        String launcher = System.getProperty("lowtide.launcher");
        return launcher != null
                ? List.of(launcher)
                : List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:+UseSerialGC",
                        "-cp",
                        Stream.of("jdk.module.path", "java.class.path")
                                .flatMap(name ->
                                        Stream.of(System.getProperty(name, "").split(File.pathSeparator, -1)))
                                .filter(path -> !path.isEmpty())
                                .map(path -> Path.of(path).toAbsolutePath().toString())
                                .collect(Collectors.joining(File.pathSeparator)),
                        Main.class.getName());
    }
}
