package dev.lowtide.queue.aqm;

/**
 * PIE's drop probability (RFC 8033 §4.2, §5.5), with the gains of Linux. It is kept in fixed point, so that many equal
 * steps can be taken at once with exactly the result of taking them one by one.
 */
final class PieController {
    private static final long ONE = 1L << 56;
    private static final long TWO_PERCENT = ONE / 50;
    private static final long EXCESSIVE_DELAY_NANOS = 250_000_000;

    /** Each decade of probability has its own gain: band i starts at EDGES[i]. */
    private static final long[] EDGES = {
        0, ONE / 1_000_000, ONE / 100_000, ONE / 10_000, ONE / 1000, ONE / 100, ONE / 10, ONE
    };

    private static final double[] GAINS = {1.0 / 2048, 1.0 / 512, 1.0 / 128, 1.0 / 32, 1.0 / 8, 1.0 / 2, 1};
    private static final int TOP_BAND = GAINS.length - 1;

    private final long targetNanos;
    private final double alphaPerNano;
    private final double betaPerNano;
    private long probability;
    private long lastDelayNanos;
    private boolean calm = true;

    PieController(long targetNanos, double alphaHertz, double betaHertz) {
        this.targetNanos = targetNanos;
        this.alphaPerNano = alphaHertz / 1e9;
        this.betaPerNano = betaHertz / 1e9;
    }

    double probability() {
        return (double) probability / ONE;
    }

    /** Whether the last update found no congestion at all, which renews the burst allowance (RFC 8033 §4.4). */
    boolean isCalm() {
        return calm;
    }

    void update(long delayNanos, boolean empty) {
        int band = band();
        double change =
                GAINS[band] * (alphaPerNano * (delayNanos - targetNanos) + betaPerNano * (delayNanos - lastDelayNanos));
        long step = (long) (Math.max(-2, Math.min(change, 2)) * ONE);
        if (band == TOP_BAND) {
            step = Math.min(step, TWO_PERCENT);
        }
        if (delayNanos > EXCESSIVE_DELAY_NANOS) {
            step += TWO_PERCENT;
        }
        probability = Math.max(0, Math.min(probability + step, ONE));
        if (empty && delayNanos == 0 && lastDelayNanos == 0) {
            probability -= probability / 64;
        }
        calm = probability == 0 && Math.max(delayNanos, lastDelayNanos) < targetNanos / 2;
        lastDelayNanos = delayNanos;
    }

    /**
     * Repeats the last update, and returns how many repeats were left if it became calm first. The probability soon
     * settles, so the work does not grow with {@code times}.
     */
    long repeat(long times, boolean empty) {
        boolean decaying = empty && lastDelayNanos == 0;
        long left = times;
        while (left > 0 && !calm) {
            left--;
            long before = probability;
            int band = band();
            update(lastDelayNanos, empty);
            long step = probability - before;
            if (step == 0 && !calm) {
                return 0;
            }
            if (step != 0 && !decaying && band == band()) {
                // Up to the band's edge every step is the same; the step that reaches the edge is taken in full.
                long room = step > 0 ? EDGES[band + 1] - probability : probability - EDGES[band];
                long skipped = Math.min(left, Math.max(0, room - 1) / Math.abs(step));
                probability += skipped * step;
                left -= skipped;
            }
        }
        return left;
    }

    private int band() {
        int band = 0;
        while (band < TOP_BAND && probability >= EDGES[band + 1]) {
            band++;
        }
        return band;
    }
}
