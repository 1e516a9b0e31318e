package dev.lowtide.capture.audit;

/** The marks that passed the capture point towards a receiver, against what the receiver then said. */
final class MarkLedger {
    private long seen;
    private int newestEnd;

    /** An older mark, kept so that the account advances even while newer ones are always in flight. */
    private long checkpoint;

    private int checkpointEnd;
    private long owed;
    private boolean echoedSinceCheckpoint;
    private long echoesDue;
    private long echoesMissed;

    void onMarkedData(int endSequence) {
        seen++;
        newestEnd = endSequence;
        if (checkpoint == owed) {
            checkpoint = seen;
            checkpointEnd = endSequence;
            echoedSinceCheckpoint = false;
        }
    }

    void onAck(int acknowledged, boolean echoes) {
        echoedSinceCheckpoint |= echoes;
        if (checkpoint > owed && acknowledged - checkpointEnd >= 0) {
            echoesDue++;
            echoesMissed += echoedSinceCheckpoint ? 0 : 1;
            owed = acknowledged - newestEnd >= 0 ? seen : checkpoint;
            checkpoint = seen;
            checkpointEnd = newestEnd;
        }
    }

    /** The marked packets that have been acknowledged. */
    long owed() {
        return owed;
    }

    /** Whether most marks were acknowledged without ECE. */
    boolean lacksEchoes() {
        return 2 * echoesMissed > echoesDue;
    }
}
