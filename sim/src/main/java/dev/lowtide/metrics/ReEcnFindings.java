package dev.lowtide.metrics;

import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.Accountability;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TunnelResult;
import dev.lowtide.result.UserResult;
import dev.lowtide.scenario.Limits;
import dev.lowtide.scenario.Scenario;

/** Findings about a re-ECN domain: who was sanctioned and why, and who should have been. */
final class ReEcnFindings {
    /** A flow understates once it has declared less than this part of its congestion, by more than a few packets. */
    private static final double UNDERSTATED = 0.9;

    private static final long MIN_SHORTFALL_BYTES = 10L * Limits.MTU_BYTES;

    private ReEcnFindings() {}

    static void find(RunResult run, Findings findings) {
        if (run.scenario().get(Scenario.DOMAIN) != Scenario.Domain.RE_ECN) {
            return;
        }
        if (!run.flows().isEmpty()
                && run.flows().stream().noneMatch(flow -> flow.spec().isReEcn())) {
            findings.add(
                    "no_re_ecn_flows",
                    "No flow speaks re-ECN, so all the traffic is legacy. Give a flow feedback=re-ecn.");
        }
        for (UserResult user : run.users()) {
            user.account()
                    .sanctions()
                    .forEach((cause, packets) -> findings.add(
                            cause.isByDropper() ? "sanctioned" : "policed",
                            "User '",
                            user.name(),
                            "' lost ",
                            packets,
                            " packets to the ",
                            cause.isByDropper() ? "dropper: " : "policer: ",
                            cause.reason(),
                            "."));
        }
        for (FlowResult flow : run.flows()) {
            Accountability account = flow.account();
            if (account != null
                    && account.declaredBytes() < UNDERSTATED * account.congestionBytes()
                    && account.congestionBytes() - account.declaredBytes() > MIN_SHORTFALL_BYTES
                    && account.sanctions().keySet().stream().noneMatch(Sanction::isByDropper)) {
                findings.add(
                        "understated",
                        "Flow '",
                        flow.name(),
                        "' declared only ",
                        Findings.percent((double) account.declaredBytes() / account.congestionBytes()),
                        " of the congestion that it caused, and was not sanctioned. That takes a dropper on its last link.");
            }
        }
        for (TunnelResult tunnel : run.tunnels()) {
            if (tunnel.counters().reFlagChanges() > 0) {
                findings.add(
                        "re_flag_changed",
                        "Tunnel '",
                        tunnel.name(),
                        "' had ",
                        tunnel.counters().reFlagChanges(),
                        " packets whose outer RE flag differed from the inner, so the links inside it misjudge their congestion. Use mode=normal (re-ECN §5.6).");
            }
        }
    }
}
