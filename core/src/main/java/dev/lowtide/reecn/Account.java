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
     * @param maxSavingsBytes the most that may be declared ahead of any mark
     */
    record Terms(long graceNanos, long halfLifeNanos, double maxSavingsBytes) {}

    /** Added to the marks seen, so that a debt of a packet or two does not count as proof of hiding everything. */
    private static final double DOUBT_BYTES = 16 * 1500;

    /** Whether this flow began while its hosts had a bad record, and so answers for their debt too. */
    boolean inherits;

    private final Terms terms;
    private long periodStartNanos;
    private long newMarkBytes;
    private long ripeMarkBytes;
    private double dueMarkBytes;
    private double balanceBytes;
    private double droppedBytes;
    private long badRecordUntilNanos;

    Account(Terms terms) {
        this.terms = terms;
    }

    @Override
    void open(long nowNanos) {
        inherits = false;
        periodStartNanos = nowNanos;
        newMarkBytes = 0;
        ripeMarkBytes = 0;
        dueMarkBytes = 0;
        balanceBytes = 0;
        droppedBytes = 0;
        badRecordUntilNanos = Long.MIN_VALUE;
    }

    void enter(ExtendedEcn codepoint, int bytes, long nowNanos) {
        if (nowNanos - periodStartNanos >= terms.graceNanos()) {
            endPeriod(nowNanos);
        }
        if (codepoint.isMarked()) {
            newMarkBytes += bytes;
        }
        if (codepoint.isDeclaration()) {
            // The sender re-echoes our own drops as losses, and that must not pay for its marks.
            double forDrops = codepoint.isBlanked() ? Math.min(bytes, droppedBytes) : 0;
            droppedBytes -= forDrops;
            balanceBytes += bytes - forDrops;
        }
    }

    /** A dropped mark is already on the books; its sender will re-echo the loss in its place. */
    void onDrop(ExtendedEcn codepoint, int bytes) {
        droppedBytes += codepoint.isMarked() ? 0 : bytes;
    }

    /** The share of its marks that the sender has failed to declare: the ConEx auditor's (p - x) / p. */
    double shortfall() {
        return balanceBytes >= 0 ? 0 : -balanceBytes / (dueMarkBytes + DOUBT_BYTES);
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
        droppedBytes *= kept;
        balanceBytes -= dueBytes;
        if (balanceBytes < 0) {
            balanceBytes *= kept;
            badRecordUntilNanos = nowNanos + terms.halfLifeNanos();
        } else if (balanceBytes > ripeMarkBytes) {
            // Losses are re-echoed too; unchecked, one burst of them would pay for hiding marks long afterwards.
            balanceBytes = ripeMarkBytes + Math.min((balanceBytes - ripeMarkBytes) * kept, terms.maxSavingsBytes());
        }
    }
}
