package dev.lowtide.live.probe;

import dev.lowtide.result.Finding;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * All that a probe found.
 *
 * @param evidence null if the two-flow test was not run
 */
public record ProbeResult(
        Judgement judgement,
        boolean reverse,
        List<Passage> passages,
        @Nullable Evidence evidence) {
    public List<Finding> findings() {
        return passages.stream()
                .filter(Passage::isFaulty)
                .map(passage -> new Finding(
                        passage.codepoint().name().toLowerCase(Locale.ROOT) + "_"
                                + passage.outcome().code(),
                        passage.describe()
                                + (passage.codepoint() == Codepoint.DSCP45 ? "; L4S does not need it." : ".")))
                .toList();
    }
}
