package dev.lowtide.result;

import dev.lowtide.scenario.Scenario;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a run found.
 *
 * @param fromNanos where the figures begin: the end of the warm-up, or 0 if the run was cut short before it
 * @param toNanos how far the run came
 * @param totalPackets data packets delivered in the whole run
 * @param fairness Jain's index over the flows' goodput; null if nothing was delivered
 */
public record RunResult(
        Scenario scenario,
        long fromNanos,
        long toNanos,
        long totalPackets,
        @Nullable Double fairness,
        List<LinkResult> links,
        List<TunnelResult> tunnels,
        List<FlowResult> flows,
        Series series,
        List<Finding> findings) {
    /** Whether the run was cut short. */
    public boolean isPartial() {
        return toNanos < scenario.get(Scenario.DURATION);
    }

    /** Empty outside a re-ECN domain. */
    public List<UserResult> users() {
        return UserResult.of(flows);
    }

    public RunResult withFindings(List<Finding> others) {
        return new RunResult(
                scenario,
                fromNanos,
                toNanos,
                totalPackets,
                fairness,
                links,
                tunnels,
                flows,
                series,
                List.copyOf(others));
    }
}
