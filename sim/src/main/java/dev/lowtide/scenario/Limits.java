package dev.lowtide.scenario;

import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;

/** The bounds of a scenario, set above real use. */
public final class Limits {
    public static final int MAX_FLOWS = 1_000_000;
    public static final int MAX_LINKS = 1_000;

    /** The largest IP packet on every path. */
    public static final int MTU_BYTES = 1500;

    static final Kind<Long> RATE = Kinds.rate("1bit", "10Tbit");
    static final Kind<Long> INSTANT = Kinds.time("0s", "1000h");
    static final Kind<Long> RTT = Kinds.time("0ms", "60s");

    private Limits() {}
}
