package dev.lowtide.tcp;

import dev.lowtide.packet.TcpHeader;

/** Finds out that an episode of loss recovery was needless, from timestamps (RFC 3522) or D-SACK (RFC 3708). */
final class SpuriousLossDetector {
    private final Timestamps timestamps;
    private boolean watching;
    private long episodeStart;
    private long firstResentNanos;
    private long resent;
    private long unconfirmed;

    SpuriousLossDetector(Timestamps timestamps) {
        this.timestamps = timestamps;
    }

    void startEpisode(long acknowledged) {
        watching = true;
        episodeStart = acknowledged;
        resent = 0;
        unconfirmed = 0;
    }

    /** A later response to loss has replaced the one that could be undone. */
    void stopWatching() {
        watching = false;
    }

    void onRetransmit(long nowNanos) {
        if (resent++ == 0) {
            firstResentNanos = nowNanos;
        }
        unconfirmed++;
    }

    /** Takes a D-SACK; true if every retransmission of the episode has now arrived twice. */
    boolean onDuplicateReport(long end) {
        return watching && end > episodeStart && unconfirmed > 0 && --unconfirmed == 0 && conclude();
    }

    /** Takes an ACK that advances; true if it answers the original and not a retransmission. */
    boolean answersOriginal(TcpHeader ack) {
        return watching && (resent == 0 || timestamps.echoesBefore(ack, firstResentNanos)) && conclude();
    }

    private boolean conclude() {
        watching = false;
        return true;
    }
}
