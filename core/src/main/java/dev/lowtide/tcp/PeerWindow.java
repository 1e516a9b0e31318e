package dev.lowtide.tcp;

import dev.lowtide.driver.Endpoint;

/** The peer's receive window (RFC 9293 §3.10.7.4), and the timer that probes it while it is shut (§3.8.6.1). */
final class PeerWindow {
    private final int shift;
    private long bytes;
    private long largestBytes;
    private long edge;

    /** SND.WL1 and SND.WL2, as offsets. */
    private long updatedBySequence = Long.MIN_VALUE;

    private long updatedByAck;
    private long probeDeadlineNanos = Endpoint.NEVER;
    private int probes;
    private int unansweredProbes;
    private boolean probeDue;

    PeerWindow(int shift, int initialBytes) {
        this.shift = shift;
        bytes = initialBytes;
        largestBytes = initialBytes;
        edge = initialBytes;
    }

    /** The offset after the last that may be sent. */
    long edge() {
        return edge;
    }

    long largestBytes() {
        return largestBytes;
    }

    long probeDeadlineNanos() {
        return probeDeadlineNanos;
    }

    int unansweredProbes() {
        return unansweredProbes;
    }

    /** Returns whether the window's size changed. */
    boolean update(long sequence, long ack, int window) {
        unansweredProbes = 0;
        if (sequence < updatedBySequence || (sequence == updatedBySequence && ack < updatedByAck)) {
            return false;
        }
        long before = bytes;
        updatedBySequence = sequence;
        updatedByAck = ack;
        bytes = (long) window << shift;
        largestBytes = Math.max(largestBytes, bytes);
        edge = ack + bytes;
        if (bytes > 0) {
            probeDeadlineNanos = Endpoint.NEVER;
            probes = 0;
            probeDue = false;
        }
        return bytes != before;
    }

    /** Whether this segment has just set the window, and it is open. */
    boolean wasOpenedBy(long sequence, long ack, int window) {
        return sequence == updatedBySequence
                && ack == updatedByAck
                && bytes == (long) window << shift
                && bytes > 0
                && unansweredProbes == 0
                && probeDeadlineNanos == Endpoint.NEVER
                && !probeDue;
    }

    /** {@link #update} for a segment that differs from the last only in acknowledging more. */
    void slide(long ack) {
        updatedByAck = ack;
        edge = ack + bytes;
    }

    /** Data waits, nothing is in flight and the window is shut, so only a probe can learn that it opened. */
    void persist(long nowNanos, long timeoutNanos) {
        if (probeDeadlineNanos == Endpoint.NEVER) {
            probeDeadlineNanos = nowNanos + RttEstimator.backedOff(timeoutNanos, probes);
        }
    }

    void onDeadline(long nowNanos) {
        if (nowNanos >= probeDeadlineNanos) {
            probeDeadlineNanos = Endpoint.NEVER;
            probeDue = true;
            probes++;
            unansweredProbes++;
        }
    }

    /** Whether to send a probe now; true once for each. */
    boolean takeProbe() {
        boolean due = probeDue;
        probeDue = false;
        return due;
    }
}
