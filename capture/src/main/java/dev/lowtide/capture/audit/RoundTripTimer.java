package dev.lowtide.capture.audit;

import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/**
 * A TCP sender's round trip from any point of its path, as two legs: from data to its ACK on the receiver's side, and
 * from an ACK to the data that echoes its timestamp on the sender's side.
 */
final class RoundTripTimer {
    private static final long UNKNOWN = Long.MAX_VALUE;

    /** A sender's leg that is below this and a tenth of the other is only the sender's own wait, not path. */
    private static final long AT_SENDER_NANOS = 1_000_000;

    private final PendingTimes segments = new PendingTimes();
    private final PendingTimes timestamps = new PendingTimes();
    private boolean sawTimestamp;
    private int newestTimestamp;
    private long minReceiverLegNanos = UNKNOWN;
    private long minSenderLegNanos = UNKNOWN;
    private long senderLegNanos = UNKNOWN;

    void onNewData(int endSequence, long nowNanos) {
        segments.add(endSequence, nowNanos);
    }

    /** Karn's rule (RFC 6298 §3). */
    void onAmbiguousData() {
        segments.clear();
    }

    /**
     * Takes the sender's echo. Only a backlogged sender answers at once; any other echo is an upper bound. So is that of
     * a sender that paces less than a packet into a round trip: it may have waited for all of {@code gapNanos}.
     */
    void onEcho(int timestampEcho, boolean backlogged, long gapNanos, long nowNanos) {
        long legNanos = timestamps.answer(timestampEcho, 0, nowNanos);
        if (legNanos != PendingTimes.NONE) {
            minSenderLegNanos = Math.min(minSenderLegNanos, legNanos);
            long waitNanos = gapNanos - minSenderLegNanos > minReceiverLegNanos ? gapNanos : 0;
            senderLegNanos = backlogged ? Math.max(minSenderLegNanos, legNanos - waitNanos) : minSenderLegNanos;
        }
    }

    /** Takes an ACK that covers data up to {@code highest}, and returns a round trip or 0. */
    long onAck(TcpHeader ack, int highest, RoundTripTimer peer, long nowNanos) {
        if (ack.hasTimestamp && (!sawTimestamp || ack.timestamp - newestTimestamp > 0)) {
            sawTimestamp = true;
            newestTimestamp = ack.timestamp;
            timestamps.add(ack.timestamp, nowNanos);
        }
        long legNanos = segments.answer(highest, Integer.MAX_VALUE, nowNanos);
        if (legNanos == PendingTimes.NONE) {
            return 0;
        }
        minReceiverLegNanos = Math.min(minReceiverLegNanos, legNanos);
        peer.minSenderLegNanos = Math.min(peer.minSenderLegNanos, legNanos);
        if (minSenderLegNanos == UNKNOWN) {
            return ack.hasTimestamp || ack.has(TcpHeader.SYN) ? 0 : legNanos;
        }
        if (minSenderLegNanos < Math.min(AT_SENDER_NANOS, minReceiverLegNanos / 10)) {
            return legNanos;
        }
        return legNanos + (senderLegNanos == UNKNOWN ? minSenderLegNanos : senderLegNanos);
    }

    /** The least of each leg, for a flow that sent nothing after the handshake. */
    @Nullable
    Spread least() {
        if (minReceiverLegNanos == UNKNOWN || minSenderLegNanos == UNKNOWN) {
            return null;
        }
        double millis = (minReceiverLegNanos + minSenderLegNanos) / 1e6;
        return new Spread(1, millis, millis, millis, millis, millis, millis);
    }
}
