package dev.lowtide.sweep;

import dev.lowtide.output.OutputFile;
import dev.lowtide.output.Shell;
import dev.lowtide.param.BadInputException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Submits a sweep's shards as a Slurm job array, and a job that merges them once all have ended, however they ended. */
public final class Slurm {
    /** Within a sweep's folder: the scripts, and the jobs' output. */
    public static final String FOLDER = "slurm";

    private static final Pattern JOB = Pattern.compile("(?m)^(\\d+)(;.*)?$");
    private static final long POLL_MILLIS = 1000;

    private final SweepFolder folder;
    private final Path logs;
    private final List<String> program;
    private final List<String> options;

    /** The identifiers of the two jobs. */
    public record Jobs(String array, String merge) {}

    /**
     * Nodes must see the program, the working directory and the folder at the same paths as this process.
     *
     * @param program the words that start lowtide
     * @param options for sbatch, such as {@code --partition=long}
     */
    public Slurm(SweepFolder folder, List<String> program, List<String> options) {
        this.folder = folder;
        this.program = program;
        this.options = options;
        logs = folder.path().toAbsolutePath().resolve(FOLDER);
    }

    /** Refuses a machine without Slurm's commands. */
    public static void checkInstalled() {
        if (Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                .noneMatch(place -> new File(place, "sbatch").canExecute())) {
            throw new BadInputException(
                            "there is no sbatch on the PATH; run this on a cluster's login node, or leave out --slurm")
                    .at("--slurm");
        }
    }

    /** Submits those of {@code shards} shards that have any of the runs. {@code arguments} describe the sweep. */
    public Jobs submit(List<String> arguments, List<Integer> runs, int shards, int cpus)
            throws IOException, InterruptedException {
        Files.createDirectories(logs);
        String out = " --out " + Shell.quote(folder.path().toAbsolutePath().toString());
        Path shard = script(
                "shard.sh",
                Shell.command(arguments) + out + " --jobs \"${SLURM_CPUS_PER_TASK:-1}\" --shard \"$SLURM_ARRAY_TASK_ID/"
                        + shards + "\"");
        Path merge = script("merge.sh", "sweep --merge" + out);
        String array = sbatch(
                shard,
                "--job-name=lowtide-sweep",
                output("shard-%A-%a.log"),
                "--cpus-per-task=" + cpus,
                "--array=" + tasks(runs, shards));
        try {
            return new Jobs(
                    array,
                    sbatch(
                            merge,
                            "--job-name=lowtide-merge",
                            output("merge-%j.log"),
                            "--dependency=afterany:" + array));
        } catch (IOException e) {
            throw new IOException(
                    "job array " + array
                            + " is submitted, but not the job that merges it; when it has ended, run 'lowtide sweep --merge"
                            + out + "'. " + e.getMessage(),
                    e);
        }
    }

    /** Returns once the merging job has left the queue, or on an interruption, which leaves the jobs running. */
    public void await(Jobs jobs, BooleanSupplier interrupted, DoubleConsumer progress)
            throws IOException, InterruptedException {
        long mostTasks = 1;
        for (long polls = 0; !interrupted.getAsBoolean(); polls++) {
            List<String> queued = call(List.of("squeue", "--noheader", "--me", "--array", "--format=%F"))
                    .lines()
                    .map(String::strip)
                    .toList();
            if (!queued.contains(jobs.merge())) {
                return;
            }
            long tasks = queued.stream().filter(jobs.array()::equals).count();
            mostTasks = Math.max(mostTasks, tasks);
            progress.accept(1 - (double) tasks / (double) mostTasks);
            // A controller serves many people, so the longer the wait, the less often it is asked.
            for (long second = 0; second <= Math.min(30, polls / 20) && !interrupted.getAsBoolean(); second++) {
                Thread.sleep(POLL_MILLIS);
            }
        }
    }

    /** Such as {@code 1-3,7}. */
    static String tasks(List<Integer> runs, int shards) {
        BitSet needed = new BitSet();
        runs.forEach(run -> needed.set(Shard.of(run, shards).number()));
        StringJoiner ranges = new StringJoiner(",");
        for (int from = needed.nextSetBit(0); from >= 0; from = needed.nextSetBit(needed.nextClearBit(from))) {
            int to = needed.nextClearBit(from) - 1;
            ranges.add(from == to ? Integer.toString(from) : from + "-" + to);
        }
        return ranges.toString();
    }

    /** Slurm expands % anywhere in the path. */
    private String output(String pattern) {
        return "--output=" + logs.toString().replace("%", "%%") + "/" + pattern;
    }

    private Path script(String name, String arguments) {
        Path file = logs.resolve(name);
        OutputFile.checked("--out", file)
                .write(out -> out.write("#!/bin/sh\ncd "
                        + Shell.quote(Path.of("").toAbsolutePath().toString()) + " || exit 1\nexec "
                        + Shell.command(program) + " " + arguments + "\n"));
        return file;
    }

    private String sbatch(Path script, String... own) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(List.of("sbatch", "--parsable"));
        words.addAll(List.of(own));
        words.addAll(options);
        words.add(script.toString());
        String answer = call(words);
        Matcher job = JOB.matcher(answer);
        if (!job.find()) {
            throw new IOException("sbatch named no job: " + answer);
        }
        return job.group(1);
    }

    private static String call(List<String> words) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String answer = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new IOException(words.getFirst() + " failed: " + answer.replace('\n', ' '));
        }
        return answer;
    }
}
