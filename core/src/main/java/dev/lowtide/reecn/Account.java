package dev.lowtide.reecn;

/**
 * What a flow, or a pair of hosts, has declared against the marks that it has met, in bytes. A sender hears of a mark
 * only a round trip later, so a mark falls due between one and two grace periods after it passed.
 */
final class Account extends StateTable.Entry {
    /**
     * The terms that a dropper sets for its accounts.
     *
     * @param graceNanos how long a mark may stay undeclared
     * @param halfLifeNanos how fast debts and savings fade
     * @param creditsFne whether FNE packets pay for marks
     * @param toleratedBytes a debt up to this is overlooked
     */
    record Terms(long graceNanos, long halfLifeNanos, boolean creditsFne, double toleratedBytes) {}

    /** Added to the marks seen, so that a debt of a packet or two does not count as proof of hiding everything. */
    private static final double DOUBT_BYTES = 16 * 1500;

    /** The most that may be declared ahead of any mark: a flow's two FNE packets (§6.1.4). */
    private static final double MAX_SAVINGS_BYTES = 2 * 1500;

    /** Whether this flow began while its hosts had a bad record, and so answers for their debt too. */
    boolean inherits;

    /** False for a legacy flow, whose marked packets look like CE(0) and so open an account. */
    boolean speaksReEcn;

    private final Terms terms;
    private long periodStartNanos;
    private long newMarkBytes;
    private long ripeMarkBytes;
    private double dueMarkBytes;
    private double balanceBytes;
    private double lostBytes;
    private long badRecordUntilNanos;

    Account(Terms terms) {
        this.terms = terms;
    }

    @Override
    void open(long nowNanos) {
        inherits = false;
        speaksReEcn = false;
        periodStartNanos = nowNanos;
        newMarkBytes = 0;
        ripeMarkBytes = 0;
        dueMarkBytes = 0;
        balanceBytes = 0;
        lostBytes = 0;
        badRecordUntilNanos = Long.MIN_VALUE;
    }

    void enter(ExtendedEcn codepoint, int bytes, long nowNanos) {
        if (nowNanos - periodStartNanos >= terms.graceNanos()) {
            endPeriod(nowNanos);
        }
        if (codepoint.isMarked()) {
            newMarkBytes += bytes;
        }
        if (codepoint.isBlanked() || (codepoint == ExtendedEcn.FNE && terms.creditsFne())) {
            // The sender re-echoes losses too, and that must not pay for its marks.
            double forLosses = codepoint.isBlanked() ? Math.min(bytes, lostBytes) : 0;
            lostBytes -= forLosses;
            balanceBytes += bytes - forLosses;
        }
    }

    void onLoss(int bytes) {
        lostBytes += bytes;
    }

    /** The share of its marks that the sender has failed to declare: the ConEx auditor's (p - x) / p. */
    double shortfall() {
        return Math.max(0, -balanceBytes - terms.toleratedBytes()) / (dueMarkBytes + DOUBT_BYTES);
    }

    boolean hasBadRecord(long nowNanos) {
        return nowNanos < badRecordUntilNanos;
    }

    private void endPeriod(long nowNanos) {
        long elapsedNanos = nowNanos - periodStartNanos;
        boolean allDue = elapsedNanos >= 2 * terms.graceNanos();
        long dueBytes = ripeMarkBytes + (allDue ? newMarkBytes : 0);
        ripeMarkBytes = allDue ? 0 : newMarkBytes;
        newMarkBytes = 0;
        periodStartNanos = allDue ? nowNanos : periodStartNanos + terms.graceNanos();
        double kept = StrictMath.pow(0.5, (double) elapsedNanos / terms.halfLifeNanos());
        dueMarkBytes = (dueMarkBytes + dueBytes) * kept;
        // If losses faded while the sender is active, the re-echoes of a large burst would outlast them and pay for
        // marks.
        lostBytes *= allDue ? kept : 1;
        balanceBytes -= dueBytes;
        if (balanceBytes < 0) {
            balanceBytes *= kept;
            if (shortfall() > 0) {
                badRecordUntilNanos = nowNanos + terms.halfLifeNanos();
            }
        } else if (balanceBytes > ripeMarkBytes) {
            // Losses are re-echoed too; unchecked, one burst of them would pay for hiding marks long afterwards.
            balanceBytes = ripeMarkBytes + Math.min((balanceBytes - ripeMarkBytes) * kept, MAX_SAVINGS_BYTES);
        }
    }
}
