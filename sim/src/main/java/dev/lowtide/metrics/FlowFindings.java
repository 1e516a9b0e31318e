package dev.lowtide.metrics;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.tcp.EcnFault;
import dev.lowtide.tcp.FeedbackScheme;
import java.util.HashMap;
import java.util.Map;

/** Findings about single flows. */
final class FlowFindings {
    /** A flow that wants more is starved below this part of an equal share. */
    private static final double STARVED = 0.2;

    /** A fixed rate matters once this share of its packets meets a congestion signal. */
    private static final double SIGNALLED = 0.01;

    /** A flow that ran for fewer base round trips may still be starting. */
    private static final int STARTING_ROUND_TRIPS = 10;

    private static final double FALLEN_BACK = 0.1;

    private FlowFindings() {}

    static void find(RunResult run, Findings findings) {
        Map<String, Double> equalShares = equalShares(run);
        for (FlowResult flow : run.flows()) {
            Double goodput = flow.activeGoodputMbps();
            if (flow.spec().isGreedy() && goodput != null && flow.completionMs() == null && hadTime(flow.spec(), run)) {
                double share = flow.spec().get(FlowSpec.PATH).stream()
                        .mapToDouble(link -> equalShares.getOrDefault(link, 0.0))
                        .filter(mbps -> mbps > 0)
                        .min()
                        .orElse(0);
                if (goodput < STARVED * share || goodput == 0) {
                    findings.add(
                            "starved",
                            "Flow '",
                            flow.name(),
                            "' was starved: it got ",
                            goodput,
                            " Mbit/s",
                            share > 0 ? ", " + Findings.percent(goodput / share) + " of an equal share." : ".");
                }
            }
            if (flow.spec().get(FlowSpec.APP) == FlowSpec.App.BULK
                    && flow.spec().settings().isGiven(FlowSpec.SIZE)) {
                if (flow.completionMs() == null) {
                    findings.add("incomplete", "Flow '", flow.name(), "' did not deliver its whole size.");
                } else if (goodput == null) {
                    findings.add(
                            "ended_in_warmup",
                            "Flow '",
                            flow.name(),
                            "' finished during the warm-up, so it has only a completion time. Use a warm-up of 0s to see the rest.");
                }
            }
            TransportResult transport = flow.transport();
            double signalled =
                    (double) (flow.marked() + flow.lost()) / (double) Math.max(1, flow.packets() + flow.lost());
            if (transport != null) {
                findEcn(flow, transport, findings);
            } else if (signalled > SIGNALLED) {
                findings.add(
                        "unresponsive",
                        "Flow '",
                        flow.name(),
                        "' does not respond to congestion: it kept its rate while ",
                        Findings.percent(Math.min(1, signalled)),
                        " of its packets were marked or dropped.");
            }
        }
    }

    private static boolean hadTime(FlowSpec flow, RunResult run) {
        long endNanos =
                Math.min(run.toNanos(), flow.settings().find(FlowSpec.STOP).orElse(Long.MAX_VALUE));
        return endNanos - flow.get(FlowSpec.START) >= STARTING_ROUND_TRIPS * flow.get(FlowSpec.RTT);
    }

    private static void findEcn(FlowResult flow, TransportResult transport, Findings findings) {
        if (transport.classicFallback() > FALLEN_BACK) {
            findings.add(
                    "classic_fallback",
                    "Flow '",
                    flow.name(),
                    "' found a Classic ECN bottleneck and fell back to sharing it like Reno, for ",
                    Findings.percent(transport.classicFallback()),
                    " of its packets (RFC 9331 §4.3).");
        }
        EcnFault fault = transport.fault();
        if (fault != null) {
            switch (fault) {
                case MANGLED ->
                    findings.add(
                            "ecn_mangled",
                            "Flow '",
                            flow.name(),
                            "' fell back to Not-ECT: the path clears or changes the ECN field.");
                case BLOCKED ->
                    findings.add(
                            "ecn_blocked",
                            "Flow '",
                            flow.name(),
                            "' fell back to Not-ECT: the path seems to drop ECN-capable packets.");
                case MARKS_HIDDEN ->
                    findings.add(
                            "marks_hidden",
                            "Flow '",
                            flow.name(),
                            "' fell back to Not-ECT: its receiver hides marks (RFC 9331 Appendix C.1).");
            }
        }
        CongestionControlType control = flow.spec().type().control();
        FeedbackScheme feedback = transport.feedback();
        if (control != null
                && control.feedback() == Feedback.ACCURATE
                && flow.spec().get(FlowSpec.ECN)
                && (feedback == FeedbackScheme.NONE || feedback == FeedbackScheme.RFC3168)) {
            findings.add(
                    "no_accurate_feedback",
                    "Flow '",
                    flow.name(),
                    "' had no accurate ECN feedback, so it behaved like Reno and sent no ECT(1).");
        }
    }

    /** For each link with several flows, what each would get if their goodput were split evenly. */
    private static Map<String, Double> equalShares(RunResult run) {
        Map<String, Double> totals = new HashMap<>();
        Map<String, Integer> sharers = new HashMap<>();
        for (FlowResult flow : run.flows()) {
            for (String link : flow.spec().get(FlowSpec.PATH)) {
                totals.merge(link, flow.goodputMbps(), Double::sum);
                sharers.merge(link, flow.activeGoodputMbps() == null ? 0 : 1, Integer::sum);
            }
        }
        totals.replaceAll(
                (link, total) -> sharers.getOrDefault(link, 0) < 2 ? 0 : total / sharers.getOrDefault(link, 1));
        return totals;
    }
}
