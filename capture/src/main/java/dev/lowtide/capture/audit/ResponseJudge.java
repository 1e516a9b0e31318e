package dev.lowtide.capture.audit;

/** Tells from the window and the marks of each round how a sender responds. */
final class ResponseJudge {
    /** Between the mildest usual Classic cut (0.8, RFC 8511) and a scalable control's few per cent. */
    private static final double DEEP_CUT = 0.84;

    /** In a smaller window, one packet more or less already looks like a cut. */
    private static final double MIN_WINDOW_PACKETS = 6;

    private static final int MIN_CUTS = 3;
    private static final int MIN_TRIMS = 10;

    /** A spell outlasts a scalable control's smoothing: 16 rounds, each of at least 25 ms. */
    private static final int SPELL_ROUNDS = 32;

    private static final long SPELL_NANOS = 800_000_000;

    /** A scalable control settles at two marks a round, and at this share would lose most of its window in a spell. */
    private static final int HEAVY_MARKS_PER_ROUND = 10;

    private static final double HEAVY_SHARE = 0.15;

    /** A scalable control averages the share of marks over 16 rounds of at least this length, starting from all. */
    static final long VIRTUAL_RTT_NANOS = 25_000_000;

    private double markedShare = 1;

    /** The windows of the last two rounds, or 0 for one that was not marked or was disturbed by loss. */
    private double markedWindow;

    private double earlierMarkedWindow;
    private long cuts;
    private long explainedCuts;
    private long trims;
    private long rounds;

    private long spellStartNanos;
    private long spellRounds;
    private long spellMarks;
    private long spellPackets;
    private double lastHeavyRate;
    private long markedSpells;
    private long ignoredSpells;

    ResponseJudge(long nowNanos) {
        spellStartNanos = nowNanos;
    }

    /**
     * A cut takes one round to make and another to show in the acknowledgments. It is Classic only if the share of
     * marks cannot explain it, since a scalable control also cuts deeply when many packets are marked.
     */
    void onRound(double windowPackets, double share, long lengthNanos, boolean lossy) {
        rounds++;
        boolean marked = share > 0;
        markedShare += (share - markedShare) * Math.min(1, (double) lengthNanos / VIRTUAL_RTT_NANOS) / 16;
        if (!lossy && earlierMarkedWindow >= MIN_WINDOW_PACKETS) {
            if (windowPackets < DEEP_CUT * earlierMarkedWindow) {
                boolean explained = windowPackets >= DEEP_CUT * (1 - 2 * markedShare) * earlierMarkedWindow;
                cuts += explained ? 0 : 1;
                explainedCuts += explained ? 1 : 0;
            } else {
                trims++;
            }
        }
        earlierMarkedWindow = lossy ? 0 : markedWindow;
        markedWindow = marked && !lossy ? windowPackets : 0;
    }

    /** Adds a stretch of time that holds {@code roundTrips} of them. */
    void onMarking(long nowNanos, int roundTrips, long packets, long marks) {
        spellRounds += roundTrips;
        spellPackets += packets;
        spellMarks += marks;
        if (spellRounds < SPELL_ROUNDS || nowNanos - spellStartNanos < SPELL_NANOS) {
            return;
        }
        boolean heavy = spellMarks >= HEAVY_MARKS_PER_ROUND * spellRounds && spellMarks >= HEAVY_SHARE * spellPackets;
        double rate = (double) spellPackets / (nowNanos - spellStartNanos);
        markedSpells += spellMarks > 0 ? 1 : 0;
        ignoredSpells += heavy && lastHeavyRate > 0 && rate > DEEP_CUT * lastHeavyRate ? 1 : 0;
        lastHeavyRate = heavy ? rate : 0;
        spellStartNanos = nowNanos;
        spellRounds = 0;
        spellMarks = 0;
        spellPackets = 0;
    }

    Response verdict() {
        if (ignoredSpells > 0 && 2 * ignoredSpells >= markedSpells) {
            return Response.NONE;
        }
        if (cuts >= MIN_CUTS && cuts > trims + explainedCuts / 2) {
            return Response.CLASSIC;
        }
        // A sender short of data also shows no cut after a mark, but it is marked seldom.
        return trims >= MIN_TRIMS && trims >= 2 * cuts && 20 * trims >= rounds ? Response.SCALABLE : Response.UNKNOWN;
    }
}
