package dev.lowtide.queue.dualq;

/** Curvy RED's arithmetic: the average Classic wait Q_C, and the map from a wait to p' = (wait / 2^S_C)^U. */
interface Curve {
    /** The two forms of the 2016 DualQ draft's Appendix A. */
    enum Arithmetic {
        REAL,
        INTEGER
    }

    /** Takes in a Classic packet's wait, and returns the new average. */
    long smoothNanos(long waitNanos);

    double probability(long excessNanos);

    /** Figure 1. */
    final class Real implements Curve {
        private final double gain;
        private final double rangeNanos;
        private final int curviness;
        private double averageNanos;

        Real(int scaleLog2, int smoothingLog2, int curviness) {
            gain = Math.scalb(1.0, -smoothingLog2);
            rangeNanos = Math.scalb(1e9, scaleLog2);
            this.curviness = curviness;
        }

        @Override
        public long smoothNanos(long waitNanos) {
            averageNanos = gain * waitNanos + (1 - gain) * averageNanos;
            return (long) averageNanos;
        }

        @Override
        public double probability(long excessNanos) {
            double scaled = Math.min(1, excessNanos / rangeNanos);
            double power = scaled;
            for (int i = 1; i < curviness; i++) {
                power *= scaled;
            }
            return power;
        }
    }

    /** Figure 2: shifts in place of divisions, probabilities out of 2^32, and 2^30 ns taken for a second. */
    final class Shifted implements Curve {
        private static final long ONE = 1L << 32;

        private final int shift;
        private final int smoothingLog2;
        private final int curviness;
        private long averageNanos;

        Shifted(int scaleLog2, int smoothingLog2, int curviness) {
            shift = scaleLog2 - 2;
            this.smoothingLog2 = smoothingLog2;
            this.curviness = curviness;
        }

        @Override
        public long smoothNanos(long waitNanos) {
            averageNanos += (waitNanos - averageNanos) >> smoothingLog2;
            return averageNanos;
        }

        @Override
        public double probability(long excessNanos) {
            // The draft shifts right by S_C - 2, which is negative at its own default.
            long scaled = shift >= 0 ? excessNanos >> shift : Math.min(excessNanos, ONE) << -shift;
            if (scaled >= ONE) {
                return 1;
            }
            long power = scaled;
            for (int i = 1; i < curviness; i++) {
                power = (power * scaled) >>> 32;
            }
            return (double) power / ONE;
        }
    }
}
