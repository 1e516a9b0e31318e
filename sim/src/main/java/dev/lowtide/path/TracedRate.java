package dev.lowtide.path;

import dev.lowtide.scenario.Trace;

/**
 * Capacity as Mahimahi has it: an opportunity that finds no packet is lost, and a packet may span several.
 *
 * <p>A packet leaves the queue up to the trace's mean gap before its opportunity, as at a fixed rate it leaves one
 * packet's time before it arrives. So an even trace acts like that rate, and an AQM still sees every real pause.
 */
final class TracedRate implements Capacity {
    private final Trace trace;
    private final long meanGapNanos;
    private long opportunity;
    private long opportunityNanos;
    private int bytesLeft;

    TracedRate(Trace trace) {
        this.trace = trace;
        meanGapNanos = Math.round(Trace.BYTES_PER_OPPORTUNITY * 8e9 / trace.meanBitsPerSecond());
        moveTo(0);
    }

    @Override
    public long nextTakeNanos(long nanos) {
        return Math.max(nanos, nextStartNanos(nanos) - meanGapNanos);
    }

    @Override
    public long nextStartNanos(long nanos) {
        if (opportunityNanos < nanos) {
            moveTo(trace.opportunitiesBefore(nanos));
        }
        return opportunityNanos;
    }

    @Override
    public long transmit(long startNanos, int bytes) {
        int needed = bytes;
        while (needed > bytesLeft) {
            needed -= bytesLeft;
            moveTo(opportunity + 1);
        }
        long endNanos = opportunityNanos;
        bytesLeft -= needed;
        if (bytesLeft == 0) {
            moveTo(opportunity + 1);
        }
        return endNanos;
    }

    @Override
    public double bytesBefore(long nanos) {
        return (double) trace.opportunitiesBefore(nanos) * Trace.BYTES_PER_OPPORTUNITY;
    }

    private void moveTo(long index) {
        opportunity = index;
        opportunityNanos = trace.opportunityNanos(index);
        bytesLeft = Trace.BYTES_PER_OPPORTUNITY;
    }
}
