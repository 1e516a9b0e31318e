package dev.lowtide.tcp;

/**
 * Notices a path that drops ECN-capable packets (RFC 9331 §4.3.1, ECN++ §4). After a timeout, retransmissions go as
 * Not-ECT; if episode after episode only those arrive, it is the codepoint that gets packets lost.
 */
final class EctPathCheck {
    private static final int EPISODES_WHEN_UNPROVEN = 5;

    /** Heavy loss alone can take a few small windows in a row, so a path that has worked gets more tries. */
    private static final int EPISODES_WHEN_PROVEN = 10;

    private boolean proven;
    private boolean suspicious;
    private int barrenEpisodes;
    private long lastRepeated = Long.MIN_VALUE;
    private boolean losesAcks;

    void onOriginalDelivered() {
        proven = true;
        suspicious = false;
        barrenEpisodes = 0;
    }

    /** Whether another delivery would tell it nothing. */
    boolean isCalm() {
        return proven && !suspicious && barrenEpisodes == 0;
    }

    void onLossEpisode() {
        barrenEpisodes++;
    }

    /** A repeated timeout lost a Not-ECT retransmission too, which is overload and not the codepoint's doing. */
    void onTimeout(boolean repeated) {
        barrenEpisodes = repeated ? 0 : barrenEpisodes;
        suspicious = true;
    }

    /** Whether only new data should be ECN-capable for now. */
    boolean isSuspicious() {
        return suspicious;
    }

    /** An end that only receives has no timeouts; a segment that comes a third time is its sign of lost ACKs. */
    void onRepeatedData(long start) {
        losesAcks |= start == lastRepeated;
        lastRepeated = start;
    }

    boolean losesAcks() {
        return losesAcks;
    }

    boolean isBlocked() {
        return barrenEpisodes >= (proven ? EPISODES_WHEN_PROVEN : EPISODES_WHEN_UNPROVEN);
    }
}
