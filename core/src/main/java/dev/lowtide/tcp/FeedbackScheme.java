package dev.lowtide.tcp;

import dev.lowtide.cc.Feedback;

/** How a TCP receiver tells the sender of CE marks. */
public enum FeedbackScheme {
    NONE,
    RFC3168,
    ACCECN,
    /** Re-ECN's RECN mode. It reads Accurate ECN's flags differently, so the two cannot share a path. */
    RE_ECN,
    /** Re-ECN's RECN-Co mode, which an end that asks for {@link #RE_ECN} takes with an RFC 3168 peer. */
    RE_ECN_COMPATIBLE;

    public boolean isReEcn() {
        return this == RE_ECN || this == RE_ECN_COMPATIBLE;
    }

    /** The scheme to ask for on behalf of a congestion control. */
    public static FeedbackScheme providing(Feedback feedback) {
        return switch (feedback) {
            case NONE -> NONE;
            case CLASSIC -> RFC3168;
            case ACCURATE -> ACCECN;
        };
    }
}
