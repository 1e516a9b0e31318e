package dev.lowtide.metrics;

import dev.lowtide.result.Delay;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TunnelResult;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** Findings about links and tunnels. */
final class LinkFindings {
    private static final double BUSY = 0.9;
    private static final double WASTEFUL = 0.75;

    /** A queue that signals on fewer packets than this, or holds them no longer, limits nobody. */
    private static final double IDLE_SIGNAL_SHARE = 1e-4;

    private static final double IDLE_DELAY_MS = 5;
    private static final double SLOW_BITS_PER_SECOND = 12_000;

    private LinkFindings() {}

    static void find(RunResult run, Findings findings) {
        Set<String> forward =
                run.scenario().links().stream().map(LinkSpec::name).collect(Collectors.toSet());
        for (LinkResult link : run.links()) {
            if (link.spec().nominalBitsPerSecond() < SLOW_BITS_PER_SECOND) {
                findings.add(
                        "slow_link",
                        "Link '",
                        link.name(),
                        "' carries only ",
                        link.spec().nominalBitsPerSecond(),
                        " bit/s, less than one packet a second.",
                        link.spec().trace() == null
                                ? ""
                                : " Each line of a trace is a time in milliseconds at which 1500 bytes may leave, not a rate.");
            }
            if (link.spec().changes().stream()
                    .anyMatch(change -> change.atNanos() >= run.scenario().get(Scenario.DURATION))) {
                findings.add(
                        "change_after_end",
                        "Link '",
                        link.name(),
                        "' has a change of rate that comes after the end of the run.");
            }
            if (link.aqm().getOrDefault("overload_s", 0).doubleValue() > 0) {
                findings.add(
                        "overload",
                        "The queue of link '",
                        link.name(),
                        "' was overloaded for ",
                        link.aqm().getOrDefault("overload_s", 0).doubleValue(),
                        " s of the whole run: marking no longer held the traffic back.");
            }
            if (forward.contains(link.name())) {
                findUse(link, findings);
            }
        }
        for (TunnelResult tunnel : run.tunnels()) {
            if (tunnel.counters().tooOld() > 0) {
                findings.add(
                        "replay_drops",
                        "Tunnel '",
                        tunnel.name(),
                        "' dropped ",
                        tunnel.counters().tooOld(),
                        " packets as replays, because others overtook them by more than its window. Widen replay_window (RFC 9331 §6.2).");
            }
            if (tunnel.counters().lostMarks() > 0) {
                findings.add(
                        "tunnel_hides_marks",
                        "Tunnel '",
                        tunnel.name(),
                        "' discarded ",
                        tunnel.counters().lostMarks(),
                        " marks at its egress, so the senders never heard of them (RFC 6040 §4.2).");
            }
        }
    }

    private static void findUse(LinkResult link, Findings findings) {
        Double utilization = link.utilization();
        if (utilization == null || utilization >= BUSY) {
            return;
        }
        long packets = link.queues().stream().mapToLong(QueueResult::packets).sum();
        long signals = link.queues().stream()
                .mapToLong(queue -> queue.marked() + queue.dropped())
                .sum();
        double delayMs = link.queues().stream()
                .map(QueueResult::delay)
                .filter(Objects::nonNull)
                .mapToDouble(Delay::p99)
                .max()
                .orElse(0);
        if (signals <= IDLE_SIGNAL_SHARE * (double) packets && delayMs < IDLE_DELAY_MS) {
            findings.add(
                    "not_bottleneck",
                    "The queue of link '",
                    link.name(),
                    "' was never the bottleneck after the warm-up: the link was ",
                    Findings.percent(utilization),
                    " used. Its figures say little about the queue.");
        } else if (utilization < WASTEFUL && signals > 0) {
            findings.add(
                    "underused",
                    "Link '",
                    link.name(),
                    "' was only ",
                    Findings.percent(utilization),
                    " used, although its queue signalled congestion.",
                    marksBursts(link)
                            ? " The link's own bursts and pauses pass the L queue's threshold; raise step_thresh or burst."
                            : "");
        }
    }

    private static boolean marksBursts(LinkResult link) {
        return (link.spec().trace() != null || link.spec().get(LinkSpec.AGGREGATE) > 0)
                && link.queues().stream().anyMatch(queue -> queue.name().equals("L") && queue.marked() > 0);
    }
}
