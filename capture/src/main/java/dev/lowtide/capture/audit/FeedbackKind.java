package dev.lowtide.capture.audit;

/** How a flow's sender is told of marks. */
public enum FeedbackKind {
    ACCECN("accecn"),
    RFC3168("rfc3168"),
    RE_ECN("re-ecn"),
    UDP_PRAGUE("udp-prague"),
    NONE("none"),
    /** The capture lacks the handshake, or the protocol hides its feedback, as QUIC does. */
    UNKNOWN("unknown");

    private final String title;

    FeedbackKind(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** Whether it says how many packets were marked. */
    boolean counts() {
        return this == ACCECN || this == RE_ECN || this == UDP_PRAGUE;
    }
}
