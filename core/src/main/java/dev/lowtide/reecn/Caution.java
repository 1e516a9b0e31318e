package dev.lowtide.reecn;

/** Which packets a sender sets to FNE, to cover congestion that it has not heard of yet. */
public enum Caution {
    /** The first and third, which is enough for a sender that starts as RFC 3390 says (§6.1.4). */
    FIRST_AND_THIRD,
    /** As many as a high estimate of the marks in flight calls for, which suits any sender (Appendix D). */
    ESTIMATE
}
