package dev.lowtide.path;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.scenario.RateChange;
import java.util.List;

/** A fixed rate that changes at set times, also in the middle of a packet. It carries the fraction of a nanosecond. */
final class ScheduledRate implements Capacity {
    private final long[] fromNanos;
    private final double[] nanosPerByte;
    private int step;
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
    }

    @Override
    public long nextStartNanos(long nanos) {
        return nanos;
    }

    @Override
    public long transmit(long startNanos, int bytes) {
        long nanos = startNanos;
        double bytesLeft = bytes;
        while (true) {
            double exact = carryNanos + bytesLeft * nanosPerByte[step];
            long whole = (long) exact;
            long changeNanos = fromNanos[step + 1];
            if (nanos + whole < changeNanos) {
                carryNanos = exact - (double) whole;
                return nanos + whole;
            }
            if (changeNanos > nanos) {
                bytesLeft = Math.max(0, bytesLeft - (double) (changeNanos - nanos) / nanosPerByte[step]);
                nanos = changeNanos;
            }
            step++;
        }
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
