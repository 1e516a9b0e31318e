package dev.lowtide.tcp;

import dev.lowtide.cc.Feedback;

/** How a TCP receiver tells the sender of CE marks. */
public enum FeedbackScheme {
    NONE,
    RFC3168,
    ACCECN;

    /** The scheme to ask for on behalf of a congestion control. */
    public static FeedbackScheme providing(Feedback feedback) {
        return switch (feedback) {
            case NONE -> NONE;
            case CLASSIC -> RFC3168;
            case ACCURATE -> ACCECN;
        };
    }
}
