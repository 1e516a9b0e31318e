package dev.lowtide.bench.study;

import dev.lowtide.engine.Simulation;
import dev.lowtide.result.Delay;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One case, run with several seeds. */
record Runs(List<RunResult> results) {
    private static final int SEEDS = Integer.getInteger("seeds", 5);

    /** Runs one link and its flows, given as lines of parameters. */
    static Runs of(String settings, String link, String... flows) {
        return of(seed -> Scenario.of(settings + " seed=" + seed, link, flows));
    }

    static Runs of(IntFunction<Scenario> scenarioOfSeed) {
        return new Runs(IntStream.rangeClosed(1, SEEDS)
                .parallel()
                .mapToObj(scenarioOfSeed)
                .map(Simulation::run)
                .toList());
    }

    double mean(ToDoubleFunction<RunResult> figure) {
        return results.stream().mapToDouble(figure).average().orElseThrow();
    }

    double goodputMbps(int flow) {
        return mean(run -> run.flows().get(flow).goodputMbps());
    }

    /** The first flow's goodput over the second's. */
    double ratio() {
        return goodputMbps(0) / goodputMbps(1);
    }

    double utilization() {
        return mean(run -> Objects.requireNonNull(run.links().get(0).utilization()));
    }

    /** A figure of the link's first queue, which in a DualQ is L. */
    double delayMs(ToDoubleFunction<Delay> figure) {
        return mean(run ->
                figure.applyAsDouble(Objects.requireNonNull(firstQueue(run).delay())));
    }

    double dropped() {
        return mean(run -> firstQueue(run).dropped());
    }

    /** The share of the time in which the first flow behaved as at a Classic ECN bottleneck. */
    double fallback() {
        return mean(
                run -> Objects.requireNonNull(run.flows().get(0).transport()).classicFallback());
    }

    private static QueueResult firstQueue(RunResult run) {
        return run.links().get(0).queues().get(0);
    }
}
