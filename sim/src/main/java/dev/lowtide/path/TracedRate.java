package dev.lowtide.path;

import dev.lowtide.scenario.Trace;

/** Capacity as Mahimahi has it: an opportunity that finds no packet is lost, and a packet may span several. */
final class TracedRate implements Capacity {
    private final Trace trace;
    private long opportunity;
    private long opportunityNanos;
    private int bytesLeft;

    TracedRate(Trace trace) {
        this.trace = trace;
        moveTo(0);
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
