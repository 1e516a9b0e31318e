package dev.lowtide.path;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.scenario.RateChange;
import java.util.List;

/** A fixed rate that changes at set times, also in the middle of a packet. It carries the fraction of a nanosecond. */
final class ScheduledRate implements Capacity {
    private final long[] fromNanos;
    private final double[] nanosPerByte;
    private int step;
    private double stepNanosPerByte;
    private long stepEndNanos;
    private double carryNanos;

    ScheduledRate(long bitsPerSecond, List<RateChange> changes) {
        fromNanos = new long[changes.size() + 2];
        nanosPerByte = new double[changes.size() + 1];
        nanosPerByte[0] = 8e9 / (double) bitsPerSecond;
        for (int i = 1; i <= changes.size(); i++) {
            fromNanos[i] = changes.get(i - 1).atNanos();
            nanosPerByte[i] = 8e9 / (double) changes.get(i - 1).bitsPerSecond();
        }
        fromNanos[changes.size() + 1] = Endpoint.NEVER;
        enter(0);
    }

    @Override
    public long nextStartNanos(long nanos) {
        return nanos;
    }

    @Override
    public long transmit(long startNanos, int bytes) {
        double exact = carryNanos + bytes * stepNanosPerByte;
        long whole = (long) exact;
        if (startNanos + whole >= stepEndNanos) {
            return transmitAcrossChange(startNanos, bytes);
        }
        carryNanos = exact - (double) whole;
        return startNanos + whole;
    }

    private long transmitAcrossChange(long startNanos, int bytes) {
        long nanos = startNanos;
        double bytesLeft = bytes;
        while (true) {
            if (stepEndNanos > nanos) {
                bytesLeft = Math.max(0, bytesLeft - (double) (stepEndNanos - nanos) / stepNanosPerByte);
                nanos = stepEndNanos;
            }
            enter(step + 1);
            double exact = carryNanos + bytesLeft * stepNanosPerByte;
            long whole = (long) exact;
            if (nanos + whole < stepEndNanos) {
                carryNanos = exact - (double) whole;
                return nanos + whole;
            }
        }
    }

    private void enter(int next) {
        step = next;
        stepNanosPerByte = nanosPerByte[next];
        stepEndNanos = fromNanos[next + 1];
    }

    @Override
    public double bytesBefore(long nanos) {
        double bytes = 0;
        for (int i = 0; fromNanos[i] < nanos; i++) {
            bytes += (double) (Math.min(nanos, fromNanos[i + 1]) - fromNanos[i]) / nanosPerByte[i];
        }
        return bytes;
    }
}
