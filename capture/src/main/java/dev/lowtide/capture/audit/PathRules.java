package dev.lowtide.capture.audit;

import dev.lowtide.packet.FlowKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Sums up the flows that crossed a path, and holds the path against the specifications. */
final class PathRules {
    /** Fewer losses than this may be chance. */
    private static final int MIN_TELLING_DROPS = 4;

    private PathRules() {}

    static Comparison conclude(Inspection first, Inspection second, Map<FlowKey, Crossing> flows, Crossing others) {
        PathEffect path = new PathEffect();
        Findings findings = new Findings();
        List<Comparison.Passage> passages = new ArrayList<>();
        for (Crossing flow : flows.values().stream()
                .distinct()
                .sorted(Comparator.comparingLong(one -> -one.matched))
                .toList()) {
            boolean backwards = flow.runsBackwards(flows.get(flow.key.reversed()));
            path.add(flow, backwards);
            if (flow.matched > 0) {
                PathEffect effect = new PathEffect();
                effect.add(flow, backwards);
                passages.add(new Comparison.Passage(flow.key, backwards, effect));
                check(flow, effect, findings);
            }
        }
        long skipped = 2 * others.matched + others.unmatched + others.missed[0].total() + others.missed[1].total();
        path.addUnmatched(skipped);
        if (skipped > 0) {
            findings.add(
                    Rule.FLOWS_SUMMARISED,
                    "Only the first " + flows.size() + " flows are compared, so " + skipped
                            + " packets count as unmatched");
        }
        if (passages.isEmpty()) {
            findings.add(Rule.NO_COMMON_PACKETS, "The two captures have no packet in common");
        }
        return new Comparison(first, second, path, List.copyOf(passages), findings.list());
    }

    private static void check(Crossing flow, PathEffect effect, Findings findings) {
        if (effect.bleached() > 0) {
            findings.add(
                    Rule.BLEACHED,
                    flow.key,
                    flow.matched,
                    effect.bleached() + " packets were bleached between the captures");
        }
        if (effect.remarked() > 0) {
            findings.add(
                    Rule.REMARKED,
                    flow.key,
                    flow.matched,
                    effect.remarked() + " packets changed their ECN field between the captures, other than by a mark");
        }
        if (flow.resegmented) {
            findings.add(
                    Rule.OFFLOAD_HIDES_DROPS,
                    flow.key,
                    flow.matched,
                    "its segments have other sizes in the second capture, so its drops are not counted");
        }
        long capableDrops = effect.dropped().capable();
        if (capableDrops >= MIN_TELLING_DROPS && effect.changes().where((before, after) -> before.isCapable()) == 0) {
            findings.add(
                    Rule.ECT_DROPPED,
                    flow.key,
                    flow.matched,
                    "all " + capableDrops
                            + " ECN-capable packets were dropped between the captures, while Not-ECT passed");
        }
    }
}
