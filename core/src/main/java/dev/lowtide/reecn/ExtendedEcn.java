package dev.lowtide.reecn;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;

/** The ECN field and the RE flag read as one field (§4.2), with each codepoint's worth (§4.4) and rank (§5.3). */
public enum ExtendedEcn {
    /** Legacy: not a re-ECN transport. */
    NOT_RECT(0, 1),
    /** Cautious: feedback not established. */
    FNE(1, 4),
    /** Positive: declares congestion. */
    RE_ECHO(1, 5),
    /** Neutral. */
    RECT(0, 3),
    /** Legacy: RFC 3168's ECT(0). */
    ECT0(0, 2),
    /** Currently unused, and treated as legacy. */
    UNUSED(0, 2),
    /** CE(0): a positive packet that was marked. A marked ECT(0) packet looks the same. */
    CANCELLED(0, 3),
    /** CE(-1): a neutral or cautious packet that was marked. */
    NEGATIVE(-1, 3);

    private static final ExtendedEcn[] BY_BITS = values();

    private final int worth;
    private final int dropPreference;

    ExtendedEcn(int worth, int dropPreference) {
        this.worth = worth;
        this.dropPreference = dropPreference;
    }

    public static ExtendedEcn of(Ecn ecn, boolean reFlag) {
        return BY_BITS[ecn.bits() << 1 | (reFlag ? 1 : 0)];
    }

    public static ExtendedEcn of(Packet packet) {
        return of(packet.ecn, packet.reFlag);
    }

    public Ecn ecn() {
        return Ecn.ofBits(bits() >> 1);
    }

    public boolean reFlag() {
        return (bits() & 1) != 0;
    }

    /** The ECN field, then the RE flag. */
    @SuppressWarnings("EnumOrdinal") // the constants are declared in the order of their bits
    public int bits() {
        return ordinal();
    }

    public void writeTo(Packet packet) {
        packet.ecn = ecn();
        packet.reFlag = reFlag();
        packet.reOption = !isLegacy();
    }

    /** What each byte adds to the congestion expected downstream: +1, 0 or -1. Legacy packets count for nothing. */
    public int worth() {
        return worth;
    }

    /** From 1, which an overloaded queue drops first, to 5. */
    public int dropPreference() {
        return dropPreference;
    }

    public boolean isLegacy() {
        return this == NOT_RECT || this == ECT0 || this == UNUSED;
    }

    /** Whether the sender blanked RE to re-echo congestion, whatever a queue did afterwards. */
    public boolean isBlanked() {
        return this == RE_ECHO || this == CANCELLED;
    }

    /** Whether the sender declared congestion with it, and so pays for it at a policer (Framework §4.4). */
    public boolean isDeclaration() {
        return this == FNE || isBlanked();
    }

    public boolean isMarked() {
        return this == CANCELLED || this == NEGATIVE;
    }
}
