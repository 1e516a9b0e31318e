package dev.lowtide.live.probe;

import java.util.Arrays;

/** A value of the traffic class that is tried on the path. */
public enum Codepoint {
    NOT_ECT("Not-ECT", 0),
    ECT0("ECT(0)", 2),
    ECT1("ECT(1)", 1),
    CE("CE", 3),
    /** The Non-Queue-Building class, which a DualQ may put in its L queue. */
    DSCP45("DSCP 45", 45 << 2);

    private final String label;
    final int trafficClass;

    Codepoint(String label, int trafficClass) {
        this.label = label;
        this.trafficClass = trafficClass;
    }

    public String label() {
        return label;
    }

    /** The bits of a traffic class that this codepoint is about. */
    int fieldOf(int seenClass) {
        return seenClass & (this == DSCP45 ? 0xfc : 3);
    }

    String nameOf(int field) {
        return this == DSCP45
                ? "DSCP " + (field >> 2)
                : Arrays.stream(values())
                        .filter(other -> other.trafficClass == field)
                        .findFirst()
                        .orElseThrow()
                        .label;
    }
}
