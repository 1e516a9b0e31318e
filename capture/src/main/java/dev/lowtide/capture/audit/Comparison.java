package dev.lowtide.capture.audit;

import dev.lowtide.packet.FlowKey;
import java.util.List;
import java.util.stream.Stream;

/**
 * What two captures of the same traffic say.
 *
 * @param first the first capture alone
 * @param second the second alone
 * @param path what happened between them, to all flows in both directions
 * @param flows the same for each flow in both, the most packets first
 * @param findings what is wrong with the path
 */
public record Comparison(
        Inspection first, Inspection second, PathEffect path, List<Passage> flows, List<Finding> findings) {
    /**
     * One flow's way between the captures.
     *
     * @param key its addresses in the capture that saw it first
     * @param backwards whether it went from the second capture's point to the first's
     * @param effect what happened to it
     */
    public record Passage(FlowKey key, boolean backwards, PathEffect effect) {}

    /** The findings of the path, of the first capture, and those that only the second has. */
    public List<Finding> allFindings() {
        Stream<Finding> later = second.findings().stream()
                .filter(finding -> !first.findings().contains(finding))
                .map(finding -> new Finding(finding.code(), "In the second capture: " + finding.message()));
        return Stream.concat(Stream.concat(findings.stream(), first.findings().stream()), later)
                .toList();
    }
}
