package dev.lowtide.reecn;

/** Why a policer or a dropper discarded a packet. */
public enum Sanction {
    /** The policer: the user declared more congestion than its allowance. */
    OVER_ALLOWANCE,
    /** The per-flow policer: the flow is faster than TCP would be at the congestion that it declares. */
    OVER_FLOW_RATE,
    /** The policer: the user sent FNE packets faster than allowed. */
    FNE_LIMIT,
    /** The policer: legacy traffic as a whole is over its limit. */
    LEGACY_LIMIT,
    /** The dropper: the flow has met more marks than it declared. */
    NEGATIVE_FLOW,
    /** The dropper: the flow's source left marks undeclared under other flow identities. */
    NEGATIVE_SOURCE,
    /** The dropper: the flow never announced itself with FNE, and such traffic as a whole is negative. */
    UNANNOUNCED
}
