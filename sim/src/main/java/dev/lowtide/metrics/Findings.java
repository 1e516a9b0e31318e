package dev.lowtide.metrics;

import dev.lowtide.result.Finding;
import dev.lowtide.result.RunResult;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads a run's figures and says in plain words what a user might miss. */
public final class Findings {
    /** More findings of one kind than this are summed up. */
    private static final int MAX_OF_A_KIND = 8;

    private final List<Finding> found = new ArrayList<>();
    private final Map<String, Integer> counts = new LinkedHashMap<>();

    private Findings() {}

    public static List<Finding> of(RunResult run) {
        Findings findings = new Findings();
        RunFindings.find(run, findings);
        LinkFindings.find(run, findings);
        FlowFindings.find(run, findings);
        ReEcnFindings.find(run, findings);
        findings.counts.forEach((code, count) -> {
            if (count > MAX_OF_A_KIND) {
                findings.found.add(
                        new Finding(code, (count - MAX_OF_A_KIND) + " more findings of this kind are not listed."));
            }
        });
        return List.copyOf(findings.found);
    }

    /** Adds a finding whose message is the parts, joined. */
    void add(String code, Object... parts) {
        if (counts.merge(code, 1, Integer::sum) <= MAX_OF_A_KIND) {
            found.add(new Finding(code, Arrays.stream(parts).map(Findings::text).collect(Collectors.joining())));
        }
    }

    static String percent(double share) {
        return text(100 * share) + "%";
    }

    private static String text(Object part) {
        return part instanceof Double number
                ? BigDecimal.valueOf(number)
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString()
                : part.toString();
    }
}
