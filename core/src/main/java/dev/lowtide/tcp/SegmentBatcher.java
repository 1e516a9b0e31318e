package dev.lowtide.tcp;

/**
 * Holds new segments back while more ACKs are near, so that they leave in batches. Linux does this for segmentation
 * offload on every interface (tcp_tso_should_defer), and the bursts decide how a flow fares at a shallow threshold.
 */
final class SegmentBatcher {
    /** A batch is about this much of the sending rate, and nothing is held for longer. */
    private static final long SPAN_NANOS = 1_000_000;

    private static final double PACING_RATIO = 1.2;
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
            long batch = batchSegments(windowBytes);
            if (roomBytes < batch * segmentBytes && roomBytes < windowBytes / WINDOW_DIVISOR && expectsAck(nowNanos)) {
                return false;
            }
            long room = roomBytes / segmentBytes;
            segmentsLeft = Math.max(1, Math.min(room, batch));
            startedNanos = nowNanos;
        }
        segmentsLeft--;
        return true;
    }

    private boolean expectsAck(long nowNanos) {
        return nowNanos - startedNanos <= SPAN_NANOS
                && !board.isEmpty()
                && board.sentNanos(board.first()) + rtt.smoothedNanos() - nowNanos
                        <= Math.min(rtt.smoothedNanos() / 2, SPAN_NANOS);
    }

    private long batchSegments(long windowBytes) {
        long bytes =
                (long) (PACING_RATIO * SPAN_NANOS * (double) windowBytes / (double) Math.max(1, rtt.smoothedNanos()))
                        + (MAX_BATCH_BYTES >> Math.min(rtt.minNanos() / HALVING_NANOS, 31));
        return Math.max(MIN_BATCH_SEGMENTS, Math.min(bytes, MAX_BATCH_BYTES) / segmentBytes);
    }
}
