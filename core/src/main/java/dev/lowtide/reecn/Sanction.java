package dev.lowtide.reecn;

/** Why a policer or a dropper discarded a packet. */
public enum Sanction {
    OVER_ALLOWANCE(false, "it declared more congestion than its allowance"),
    OVER_FLOW_RATE(false, "a flow was faster than TCP would be at the congestion that it declared"),
    FNE_LIMIT(false, "it sent FNE packets faster than allowed"),
    LEGACY_LIMIT(false, "legacy traffic as a whole was over its limit"),
    NEGATIVE_FLOW(true, "a flow met more marks than it declared"),
    NEGATIVE_SOURCE(true, "it had left marks undeclared on other ports"),
    UNANNOUNCED(true, "a flow had no account of its own, and such flows together met more marks than they declared");

    private final boolean byDropper;
    private final String reason;

    Sanction(boolean byDropper, String reason) {
        this.byDropper = byDropper;
        this.reason = reason;
    }

    /** Whether the dropper imposes it, and not the policer. */
    public boolean isByDropper() {
        return byDropper;
    }

    /** The cause in words, in which "it" is the user. */
    public String reason() {
        return reason;
    }
}
