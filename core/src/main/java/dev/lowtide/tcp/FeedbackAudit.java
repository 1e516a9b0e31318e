package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.SeededRandom;

/**
 * Checks that the receiver reports marks, by setting CE on a segment and watching for it in the feedback (RFC 9331
 * Appendix C.1). A receiver gains from hiding marks only by keeping a queue standing, so the check runs only while
 * there is a queue that the reported marks do not explain; on an honest L4S path it never runs.
 */
final class FeedbackAudit {
    private static final long SUSPICIOUS_QUEUE_NANOS = 5_000_000;
    private static final int FAILURES_TO_CONVICT = 2;

    /** After this many passes, the checks become twice as rare with each further one. */
    private static final int PASSES_TO_TRUST = 24;

    private static final long NONE = -1;

    private final SeededRandom random;
    private long minRttNanos = Long.MAX_VALUE;
    private long suspiciousSinceNanos = Endpoint.NEVER;
    private long patienceRounds = 2;
    private int segmentsToSkip = -1;
    private long testedEnd = NONE;
    private boolean spoiled;
    private int passes;
    private int failures;

    FeedbackAudit(SeededRandom random) {
        this.random = random;
    }

    /** Whether the new segment that ends here is the one to mark. */
    boolean takes(long end) {
        if (segmentsToSkip < 0 || segmentsToSkip-- > 0) {
            return false;
        }
        testedEnd = end;
        spoiled = false;
        return true;
    }

    /** Takes the sender's own mark out of the sample, and returns false once the receiver is convicted. */
    boolean passes(AckSample sample, Scoreboard board, boolean open, boolean countsBytes, int segmentBytes) {
        if (testedEnd != NONE) {
            // With a hole, the segment may have been lost, or been reported in an earlier ACK.
            spoiled |= !open || board.sackedSegments() > 0;
            spoiled |= sample.deliveredPackets == 0 ? sample.markedPackets > 0 : sample.rttNanos == 0;
            // Eight marks in one ACK look like none.
            spoiled |= sample.deliveredPackets >= 8 && sample.markedPackets == 0 && !countsBytes;
            if (board.acknowledged() >= testedEnd) {
                conclude(sample, segmentBytes);
            }
        } else if (segmentsToSkip < 0 && sample.rttNanos > 0 && !sample.maybeDelayed) {
            watch(sample);
        }
        return failures < FAILURES_TO_CONVICT;
    }

    /** An ACK went unread, so the mark may turn up in any other. */
    void spoil() {
        spoiled = true;
    }

    private void watch(AckSample sample) {
        minRttNanos = Math.min(minRttNanos, sample.rttNanos);
        if (sample.rttNanos - minRttNanos < SUSPICIOUS_QUEUE_NANOS) {
            suspiciousSinceNanos = Endpoint.NEVER;
        } else if (suspiciousSinceNanos == Endpoint.NEVER) {
            suspiciousSinceNanos = sample.nowNanos;
        } else if (sample.markedPackets < sample.deliveredPackets
                && sample.nowNanos - suspiciousSinceNanos > patienceRounds * sample.smoothedRttNanos) {
            // The receiver must not be able to tell which segment it is.
            segmentsToSkip = (int) random.below(16);
            suspiciousSinceNanos = Endpoint.NEVER;
        }
    }

    private void conclude(AckSample sample, int segmentBytes) {
        testedEnd = NONE;
        if (spoiled) {
            return;
        }
        if (sample.markedPackets == 0) {
            failures++;
            return;
        }
        sample.markedPackets--;
        sample.markedBytes = Math.max(0, sample.markedBytes - segmentBytes);
        if (++passes > PASSES_TO_TRUST) {
            patienceRounds = Math.min(2 * patienceRounds, 4096);
        }
    }
}
