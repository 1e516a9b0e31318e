package dev.lowtide.sweep;

import dev.lowtide.result.Finding;
import java.util.List;
import java.util.Map;

/** What became of one run. */
public sealed interface Outcome {
    /**
     * It ran to its end.
     *
     * @param flows what the scenario's flows are called, before counts are expanded
     * @param findings the first of each code
     */
    record Done(long seed, List<String> flows, Map<String, Double> figures, List<Finding> findings)
            implements Outcome {}

    /** Its last attempt failed. */
    record Failed(String cause) implements Outcome {}

    /** It has not run, or its file is damaged. */
    record Missing() implements Outcome {}
}
