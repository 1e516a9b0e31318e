package dev.lowtide.metrics;

import dev.lowtide.result.Delay;
import dev.lowtide.result.TailPoint;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Every sample of a delay. The mean and the maximum are exact; percentiles are as fine as the histogram. */
public final class DelayMeter extends Tally {
    private static final long RESOLUTION_NANOS = 1L << Tally.RESOLUTION_BITS;
    private static final double NANOS_PER_MILLI = 1e6;
    private static final int TAIL_POINTS_PER_DECADE = 20;
    private static final int TAIL_DECADES = 4;

    private long count;
    private double sumNanos;
    private long countAtWarmup;
    private double sumAtWarmup;

    /** The maximum is in two parts, so that a sample updates only one: since {@link #takePeakNanos}, and before. */
    private long peakNanos = -1;

    private long maxNanos;
    private long peakAtWarmup = -1;

    /** A meter whose percentiles have this many significant digits. */
    public DelayMeter(int digits) {
        super(digits);
    }

    public void add(long nanos) {
        count++;
        sumNanos += (double) nanos;
        if (nanos > peakNanos) {
            peakNanos = nanos;
        }
        tally(nanos);
    }

    /** Samples in the whole run. */
    public long count() {
        return count;
    }

    public long measuredCount() {
        return count - countAtWarmup;
    }

    public double sumNanos() {
        return sumNanos;
    }

    /** The longest delay since the last call, or -1 if there was none. */
    public long takePeakNanos() {
        long peak = Math.max(peakNanos, peakAtWarmup);
        maxNanos = Math.max(maxNanos, peakNanos);
        peakNanos = -1;
        peakAtWarmup = -1;
        return peak;
    }

    public void endWarmup() {
        countAtWarmup = count;
        sumAtWarmup = sumNanos;
        peakAtWarmup = Math.max(peakAtWarmup, peakNanos);
        peakNanos = -1;
        maxNanos = 0;
        clear();
    }

    /** Null without samples. */
    public @Nullable Delay result() {
        if (measuredCount() == 0) {
            return null;
        }
        Histogram histogram = toHistogram();
        double mean = (sumNanos - sumAtWarmup) / (double) measuredCount() / NANOS_PER_MILLI;
        return new Delay(
                mean,
                millisAt(histogram, 50),
                millisAt(histogram, 99),
                millisAt(histogram, 99.9),
                Math.max(maxNanos, peakNanos) / NANOS_PER_MILLI);
    }

    /** The tail at even steps of a logarithmic scale, as far as there are samples to support it. */
    public List<TailPoint> tail() {
        List<TailPoint> points = new ArrayList<>();
        Histogram histogram = toHistogram();
        for (int step = 0; step <= TAIL_DECADES * TAIL_POINTS_PER_DECADE; step++) {
            double shareAbove = StrictMath.pow(10, -(double) step / TAIL_POINTS_PER_DECADE);
            if (shareAbove * (double) measuredCount() >= 1) {
                points.add(new TailPoint(shareAbove, millisAt(histogram, 100 * (1 - shareAbove))));
            }
        }
        return List.copyOf(points);
    }

    private double millisAt(Histogram samples, double percentile) {
        long nanos = samples.getValueAtPercentile(percentile);
        return nanos < RESOLUTION_NANOS
                ? 0
                : Math.min(samples.medianEquivalentValue(nanos), Math.max(maxNanos, peakNanos)) / NANOS_PER_MILLI;
    }
}
