package dev.lowtide.live.probe;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What became of one codepoint in one direction.
 *
 * @param up whether the direction is towards the responder
 * @param arrivedAs what it was changed to, if it was
 * @param changed how many of the answered packets showed that change
 */
public record Passage(
        Codepoint codepoint,
        boolean up,
        Outcome outcome,
        @Nullable String arrivedAs,
        int sent,
        int answered,
        int changed) {
    /** Congestion marks on ECT(0) or ECT(1) are no change. */
    public enum Outcome {
        PASSED,
        /** The field was set to 0. */
        BLEACHED,
        REMARKED,
        DROPPED,
        /** Too many packets of every kind were lost to tell. */
        UNKNOWN;

        public String code() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    boolean isFaulty() {
        return outcome != Outcome.PASSED && outcome != Outcome.UNKNOWN;
    }

    /** What happened, as the start of a sentence. */
    String describe() {
        return codepoint.label() + " is " + (outcome == Outcome.DROPPED ? "dropped" : "changed to " + arrivedAs)
                + (up ? " on the way to the responder" : " on the way back");
    }
}
