package dev.lowtide.sweep;

import java.util.Arrays;

/**
 * The mean of a figure over the repeats of one combination.
 *
 * @param mean NaN if no repeat has the figure
 * @param margin half the width of its 95% confidence interval, by Student's t; NaN for fewer than two repeats
 */
public record Estimate(double mean, double margin) {
    /** The 97.5% points of t for 1 to 5 degrees of freedom. */
    private static final double[] T = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706};

    private static final double Z = 1.959964;

    /** NaN among the samples is left out. */
    static Estimate of(double... all) {
        double[] samples = Arrays.stream(all).filter(Double::isFinite).toArray();
        double mean = Arrays.stream(samples).average().orElse(Double.NaN);
        int freedom = samples.length - 1;
        if (freedom < 1) {
            return new Estimate(mean, Double.NaN);
        }
        double squares = Arrays.stream(samples)
                .map(sample -> sample - mean)
                .map(gap -> gap * gap)
                .sum();
        boolean alike = Arrays.stream(samples).allMatch(sample -> sample == samples[0]);
        return new Estimate(mean, alike ? 0 : t(freedom) * Math.sqrt(squares / freedom / samples.length));
    }

    /** Past the table, Fisher's expansion (Abramowitz and Stegun 26.7.5), which is good to 0.001 there. */
    private static double t(int freedom) {
        if (freedom <= T.length) {
            return T[freedom - 1];
        }
        double square = Z * Z;
        double first = (square + 1) / 4;
        double second = ((5 * square + 16) * square + 3) / 96;
        double third = (((3 * square + 19) * square + 17) * square - 15) / 384;
        double fourth = ((((79 * square + 776) * square + 1482) * square - 1920) * square - 945) / 92160;
        return Z * (1 + (first + (second + (third + fourth / freedom) / freedom) / freedom) / freedom);
    }

    public boolean exists() {
        return Double.isFinite(mean);
    }
}
