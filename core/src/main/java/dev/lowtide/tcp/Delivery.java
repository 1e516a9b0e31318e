package dev.lowtide.tcp;

/** What the segments that one ACK newly covers have in common. Reused for every ACK. */
final class Delivery {
    long bytes;
    int packets;
    int retransmitted;

    /** The latest transmission among them, and where its segment ends; ambiguous retransmissions do not count. */
    long sentNanos;

    long end;

    /** The end of the lowest segment that was sent only once. */
    long lowestOriginalEnd;

    private long plausibleBeforeNanos;

    /** A retransmission sent after {@code plausibleBeforeNanos} cannot be what was acknowledged (RFC 8985 §6.2). */
    void reset(long plausibleBeforeNanos) {
        this.plausibleBeforeNanos = plausibleBeforeNanos;
        bytes = 0;
        packets = 0;
        retransmitted = 0;
        sentNanos = Long.MIN_VALUE;
        lowestOriginalEnd = Long.MAX_VALUE;
    }

    void add(long segmentEnd, long length, long segmentSentNanos, boolean wasRetransmitted) {
        bytes += length;
        packets++;
        if (!wasRetransmitted) {
            lowestOriginalEnd = Math.min(lowestOriginalEnd, segmentEnd);
        } else {
            retransmitted++;
            if (segmentSentNanos > plausibleBeforeNanos) {
                return;
            }
        }
        if (segmentSentNanos > sentNanos || (segmentSentNanos == sentNanos && segmentEnd > end)) {
            sentNanos = segmentSentNanos;
            end = segmentEnd;
        }
    }

    boolean hasSendTime() {
        return sentNanos != Long.MIN_VALUE;
    }
}
