package dev.lowtide.metrics;

import dev.lowtide.param.Kinds;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.Scenario;
import java.util.List;

/** Findings about the run as a whole: whether its figures can be trusted. */
final class RunFindings {
    /** Fewer round trips than this are too few for any congestion control to show its steady state. */
    private static final int MIN_ROUND_TRIPS = 50;

    /** A flow's rate is still moving if the two halves of the measured time differ by more than this factor. */
    private static final double MAX_DRIFT = 1.5;

    /** Among more flows than this, single ones wander by chance. */
    private static final int MAX_FLOWS_TO_COMPARE = 8;

    private static final int MIN_BINS_TO_COMPARE = 10;

    private RunFindings() {}

    static void find(RunResult run, Findings findings) {
        if (run.isPartial()) {
            findings.add(
                    "partial",
                    "The run was stopped at ",
                    run.toNanos() / 1e9,
                    " s of ",
                    Kinds.formatTime(run.scenario().get(Scenario.DURATION)),
                    "; the figures cover the time from ",
                    run.fromNanos() / 1e9,
                    " s.");
        }
        double measuredMs = (run.toNanos() - run.fromNanos()) / 1e6;
        for (int index = 0; index < run.flows().size(); index++) {
            FlowResult flow = run.flows().get(index);
            if (!flow.spec().isGreedy()
                    || flow.spec().settings().isGiven(FlowSpec.SIZE)
                    || flow.activeGoodputMbps() == null) {
                continue;
            }
            double rttMs = flow.rtt() == null
                    ? flow.spec().get(FlowSpec.RTT) / 1e6
                    : flow.rtt().mean();
            if (measuredMs < MIN_ROUND_TRIPS * rttMs) {
                findings.add(
                        "too_short",
                        "The run was too short to settle: the figures cover only ",
                        measuredMs / rttMs,
                        " round trips of flow '",
                        flow.name(),
                        "'. Raise the duration.");
                return;
            }
            if (run.flows().size() <= MAX_FLOWS_TO_COMPARE && isSteady(run) && drifts(run, index, findings)) {
                return;
            }
        }
    }

    /** Whether nothing in the scenario changes while it is measured. */
    private static boolean isSteady(RunResult run) {
        return run.scenario().links().stream()
                        .allMatch(link -> link.trace() == null
                                && link.changes().stream().allMatch(change -> change.atNanos() <= run.fromNanos()))
                && run.scenario().flows().stream()
                        .allMatch(flow -> flow.get(FlowSpec.START) <= run.fromNanos()
                                && !flow.settings().isGiven(FlowSpec.STOP)
                                && !flow.settings().isGiven(FlowSpec.SIZE));
    }

    private static boolean drifts(RunResult run, int flow, Findings findings) {
        Series.Column goodput =
                run.series().columnsOf(Series.Subject.FLOW, "goodput_mbps").get(flow);
        int first = (int) run.series().endSeconds().stream()
                .filter(end -> end * 1e9 <= run.fromNanos())
                .count();
        List<Double> measured = goodput.values().subList(first, goodput.values().size());
        if (measured.size() < MIN_BINS_TO_COMPARE) {
            return false;
        }
        double early = mean(measured.subList(0, measured.size() / 2));
        double late = mean(measured.subList(measured.size() / 2, measured.size()));
        boolean drifts = Math.max(early, late) > MAX_DRIFT * Math.min(early, late);
        if (drifts) {
            findings.add(
                    "too_short",
                    "The run was too short to settle: flow '",
                    goodput.owner(),
                    "' had ",
                    early,
                    " Mbit/s in the first half of the measured time and ",
                    late,
                    " in the second. Raise the duration or the warm-up.");
        }
        return drifts;
    }

    private static double mean(List<Double> values) {
        return values.stream().mapToDouble(Double::doubleValue).average().orElse(0);
    }
}
