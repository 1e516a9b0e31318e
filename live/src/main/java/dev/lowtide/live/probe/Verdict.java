package dev.lowtide.live.probe;

import java.util.Locale;

/** What a path is, as far as L4S goes. */
public enum Verdict {
    L4S,
    CLASSIC_ECN,
    FLOW_QUEUING,
    NO_ECN_MARKING,
    BLEACHED,
    BLOCKED,
    INCONCLUSIVE;

    /** Its name in output. */
    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
