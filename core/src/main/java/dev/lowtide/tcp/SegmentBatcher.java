package dev.lowtide.tcp;

/**
 * Holds new segments back while more ACKs are near, so that they leave in batches. Linux does this for segmentation
 * offload on every interface (tcp_tso_should_defer), and the bursts decide how a flow fares at a shallow threshold.
 */
final class SegmentBatcher {
    /** A batch is about this much of the sending rate, and nothing is held for longer. */
    private static final long SPAN_NANOS = 1_000_000;

    /** Linux sizes batches by a pacing rate of 120%. */
    private static final long PACED_SPAN_NANOS = SPAN_NANOS * 6 / 5;

    private static final int MAX_BATCH_BYTES = 65_536;
    private static final int MIN_BATCH_SEGMENTS = 2;
    /** On a short path batches are larger: by the greatest batch, halved for each such time in the round trip. */
    private static final long HALVING_NANOS = 512_000;

    private static final int WINDOW_DIVISOR = 3;

    private final Scoreboard board;
    private final RttEstimator rtt;
    private final int segmentBytes;
    private long segmentsLeft;
    private long startedNanos;

    SegmentBatcher(Scoreboard board, RttEstimator rtt, int segmentBytes) {
        this.board = board;
        this.rtt = rtt;
        this.segmentBytes = segmentBytes;
    }

    /** Whether the next segment may go, when there is more to send than the window has room for. */
    boolean admits(long roomBytes, long windowBytes, long nowNanos) {
        if (segmentsLeft == 0 || nowNanos != startedNanos) {
            if (roomBytes < windowBytes / WINDOW_DIVISOR
                    && expectsAck(nowNanos)
                    && (isFarFromBatch(roomBytes, windowBytes)
                            || roomBytes < batchSegments(windowBytes) * segmentBytes)) {
                return false;
            }
            segmentsLeft = Math.max(1, Math.min(roomBytes / segmentBytes, batchSegments(windowBytes)));
            startedNanos = nowNanos;
        }
        segmentsLeft--;
        return true;
    }

    /** Admits at once the rest of the batch that has begun, as far as there is room, and returns how many that is. */
    int admitRest(long roomBytes) {
        long segments = segmentsLeft * segmentBytes <= roomBytes ? segmentsLeft : roomBytes / segmentBytes;
        segmentsLeft -= segments;
        return (int) segments;
    }

    /** Settles most cases without the divisions of {@link #batchSegments}. */
    private boolean isFarFromBatch(long roomBytes, long windowBytes) {
        long bytes = roomBytes + segmentBytes + 1;
        return bytes <= MAX_BATCH_BYTES && bytes * rtt.smoothedNanos() < PACED_SPAN_NANOS * windowBytes;
    }

    private boolean expectsAck(long nowNanos) {
        return nowNanos - startedNanos <= SPAN_NANOS
                && !board.isEmpty()
                && board.sentNanos(board.first()) + rtt.smoothedNanos() - nowNanos
                        <= Math.min(rtt.smoothedNanos() / 2, SPAN_NANOS);
    }

    private long batchSegments(long windowBytes) {
        long bytes =
                (long) ((double) PACED_SPAN_NANOS * (double) windowBytes / (double) Math.max(1, rtt.smoothedNanos()))
                        + (MAX_BATCH_BYTES >> Math.min(rtt.minNanos() / HALVING_NANOS, 31));
        return Math.max(MIN_BATCH_SEGMENTS, Math.min(bytes, MAX_BATCH_BYTES) / segmentBytes);
    }
}
