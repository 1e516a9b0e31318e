package dev.lowtide.capture.audit;

import dev.lowtide.packet.FlowKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Gathers findings. For each rule it names the largest few flows and counts the rest. */
final class Findings {
    private static final int NAMED_PER_RULE = 5;

    private record Case(long packets, String observation) {}

    private final Map<Rule, List<Case>> named = new EnumMap<>(Rule.class);
    private final Map<Rule, Long> unnamed = new EnumMap<>(Rule.class);

    void add(Rule rule, String observation) {
        add(rule, 0, observation);
    }

    void add(Rule rule, FlowKey flow, long packets, String observation) {
        List<Case> cases = named.getOrDefault(rule, List.of());
        if (cases.size() == NAMED_PER_RULE
                && packets <= cases.get(NAMED_PER_RULE - 1).packets()) {
            unnamed.merge(rule, 1L, Long::sum);
        } else {
            add(rule, packets, Names.of(flow) + ": " + observation);
        }
    }

    private void add(Rule rule, long packets, String observation) {
        List<Case> cases = named.computeIfAbsent(rule, key -> new ArrayList<>());
        cases.add(new Case(packets, observation));
        cases.sort(Comparator.comparingLong(Case::packets).reversed());
        if (cases.size() > NAMED_PER_RULE) {
            cases.remove(NAMED_PER_RULE);
            unnamed.merge(rule, 1L, Long::sum);
        }
    }

    List<Finding> list() {
        List<Finding> findings = new ArrayList<>();
        named.forEach((rule, cases) -> {
            cases.forEach(one -> findings.add(rule.finding(one.observation())));
            if (unnamed.containsKey(rule)) {
                findings.add(rule.finding("The same holds for " + unnamed.get(rule) + " more"));
            }
        });
        return List.copyOf(findings);
    }
}
