package dev.lowtide.bench;

import dev.lowtide.param.BadInputException;
import dev.lowtide.queue.QueueType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link QueueBenchmark} and prints each queue's cost beside pfifo's. */
public final class QueueCosts {
    private static final String BASELINE = "pfifo";

    /** Looks for the longest queue on every arrival. */
    private static final String WORST_OVERFLOW = "fq_codel limit BACKLOG drop_batch 1";

    private QueueCosts() {}

    /** Measures the queues that the arguments describe, or else every queue in the catalog. */
    public static void main(String[] args) throws RunnerException {
        Set<String> lines = new LinkedHashSet<>(List.of(BASELINE));
        lines.addAll(
                args.length > 0
                        ? List.of(args)
                        : QueueType.catalog().all().stream()
                                .map(QueueType::name)
                                .toList());
        if (args.length == 0) {
            lines.add(WORST_OVERFLOW);
        }
        try {
            lines.forEach(line -> SteadyLoad.withRoom(line, 1000));
        } catch (BadInputException e) {
            System.err.println("bench-queues: " + e.getMessage());
            System.exit(2);
        }
        int width = lines.stream().mapToInt(String::length).max().orElseThrow();
        List<RunResult> baseline = measure(BASELINE);
        System.out.println("Cost per packet as a ratio to pfifo's, by backlog; the most bytes allocated per packet.");
        System.out.print(" ".repeat(width));
        baseline.forEach(
                run -> System.out.printf(Locale.ROOT, "%18s", run.getParams().getParam("backlog") + " packets"));
        System.out.printf("%10s%n", "B/packet");
        for (String line : lines) {
            List<RunResult> runs = line.equals(BASELINE) ? baseline : measure(line);
            System.out.print(line + " ".repeat(width - line.length()));
            for (int i = 0; i < runs.size(); i++) {
                double nanos = medianNanos(runs.get(i));
                System.out.printf(Locale.ROOT, "%9.2f (%3.0f ns)", nanos / medianNanos(baseline.get(i)), nanos);
            }
            System.out.printf(
                    Locale.ROOT,
                    "%10.3f%n",
                    runs.stream().mapToDouble(QueueCosts::allocatedBytes).max().orElseThrow());
        }
    }

    private static List<RunResult> measure(String line) throws RunnerException {
        return List.copyOf(new Runner(new OptionsBuilder()
                        .include(QueueBenchmark.class.getName())
                        .param("queue", line)
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run());
    }

    private static double medianNanos(RunResult run) {
        return run.getPrimaryResult().getStatistics().getPercentile(50);
    }

    private static double allocatedBytes(RunResult run) {
        Result<?> allocation = Objects.requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm"));
        return allocation.getScore();
    }
}
