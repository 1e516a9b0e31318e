package dev.lowtide.capture.audit;

import dev.lowtide.packet.SeededRandom;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Times with an exact mean and range, and percentiles from a seeded reservoir. Most flows need only a few bytes. */
final class Samples {
    private static final int FIRST_SIZE = 8;
    private static final int MAX_SIZE = 4096;

    private final DetailBudget budget;
    private final SeededRandom random = new SeededRandom(1);
    private long[] kept = new long[FIRST_SIZE];
    private long count;
    private double sumNanos;
    private long minNanos = Long.MAX_VALUE;
    private long maxNanos = Long.MIN_VALUE;

    Samples(DetailBudget budget) {
        this.budget = budget;
    }

    void add(long nanos) {
        if (count == kept.length && count < MAX_SIZE && budget.take(Long.BYTES * kept.length)) {
            kept = Arrays.copyOf(kept, 2 * kept.length);
        }
        long slot = count < kept.length ? count : (long) (random.nextDouble() * (count + 1));
        if (slot < kept.length) {
            kept[(int) slot] = nanos;
        }
        count++;
        sumNanos += (double) nanos;
        minNanos = Math.min(minNanos, nanos);
        maxNanos = Math.max(maxNanos, nanos);
    }

    long minNanos() {
        return minNanos;
    }

    long maxNanos() {
        return maxNanos;
    }

    void release() {
        budget.giveBack(Long.BYTES * (kept.length - FIRST_SIZE));
    }

    @Nullable
    Spread spread() {
        return spread(List.of(new View(this, 1, 0)));
    }

    /** Samples as seen after multiplying by a sign and subtracting a floor. */
    record View(Samples samples, int sign, long floorNanos) {
        double millis(double nanos) {
            return (sign * nanos - floorNanos) / 1e6;
        }

        int size() {
            return (int) Math.min(samples.count, samples.kept.length);
        }

        double[] sortedMillis() {
            return Arrays.stream(samples.kept, 0, size())
                    .mapToDouble(nanos -> millis((double) nanos))
                    .sorted()
                    .toArray();
        }
    }

    /** The joint distribution, in which each kept sample stands for its share of its own set. */
    static @Nullable Spread spread(List<View> views) {
        long count = 0;
        double sum = 0;
        double min = Double.MAX_VALUE;
        double max = -Double.MAX_VALUE;
        for (View view : views) {
            Samples part = view.samples();
            if (part.count > 0) {
                count += part.count;
                sum += part.count * view.millis(part.sumNanos / part.count);
                double first = view.millis((double) part.minNanos);
                double last = view.millis((double) part.maxNanos);
                min = Math.min(min, Math.min(first, last));
                max = Math.max(max, Math.max(first, last));
            }
        }
        if (count == 0) {
            return null;
        }
        List<double[]> sorted = views.stream().map(View::sortedMillis).toList();
        return new Spread(
                count,
                min,
                sum / count,
                quantile(views, sorted, 0.5 * count, min, max),
                quantile(views, sorted, 0.99 * count, min, max),
                quantile(views, sorted, 0.999 * count, min, max),
                max);
    }

    /** Bisects to a tenth of a nanosecond, so that sets with different weights need no merging. */
    private static double quantile(List<View> views, List<double[]> sorted, double rank, double min, double max) {
        double low = min;
        double high = max;
        for (int step = 0; step < 64 && high - low > 1e-7; step++) {
            double middle = (low + high) / 2;
            double below = 0;
            for (int index = 0; index < sorted.size(); index++) {
                double[] values = sorted.get(index);
                int found = Arrays.binarySearch(values, middle);
                below += (double) (found < 0 ? -found - 1 : found + 1)
                        * views.get(index).samples().count
                        / Math.max(1, values.length);
            }
            if (below >= rank) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }
}
