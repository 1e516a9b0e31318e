package dev.lowtide.capture.audit;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import org.jspecify.annotations.Nullable;

/** One flow's packets as two captures saw them. Side 0 is the first capture; which side is upstream is settled last. */
final class Crossing {
    final FlowKey key;

    /** Matched packets by their ECN field on side 0, then on side 1. */
    final EcnPairs pairs = new EcnPairs();

    /** Side 1's time less side 0's, by the same pairs. */
    final @Nullable Samples[] lags = new Samples[16];

    /** Packets that the other side should have seen, had they been on their way there. */
    final EcnCounts[] missed = {new EcnCounts(), new EcnCounts()};

    final long[] latestMatchNanos = {Long.MIN_VALUE, Long.MIN_VALUE};
    long matched;
    long unmatched;
    long minLagNanos = Long.MAX_VALUE;
    long maxLagNanos = Long.MIN_VALUE;

    /** Whether offload cut or joined segments in between, after which a missing one proves nothing. */
    boolean resegmented;

    Crossing(FlowKey key) {
        this.key = key;
    }

    void onMatch(Ecn first, long firstNanos, Ecn second, long secondNanos, DetailBudget budget) {
        int cell = first.bits() << 2 | second.bits();
        Samples samples = lags[cell];
        if (samples == null) {
            samples = new Samples(budget);
            lags[cell] = samples;
        }
        samples.add(secondNanos - firstNanos);
        pairs.add(first, second, 1);
        matched++;
        minLagNanos = Math.min(minLagNanos, samples.minNanos());
        maxLagNanos = Math.max(maxLagNanos, samples.maxNanos());
        latestMatchNanos[0] = Math.max(latestMatchNanos[0], firstNanos);
        latestMatchNanos[1] = Math.max(latestMatchNanos[1], secondNanos);
    }

    /**
     * Whether the flow passed side 1 first. A clock's offset adds the same to both directions' lags, so the direction
     * with the smaller lag is the one that ran backwards. Alone, a flow is judged by its marks, and then by the clocks.
     */
    boolean runsBackwards(@Nullable Crossing opposite) {
        if (opposite != null && opposite.matched > 0 && opposite.minLagNanos != minLagNanos) {
            return minLagNanos < opposite.minLagNanos;
        }
        long gained = pairs.where((first, second) -> first != Ecn.CE && second == Ecn.CE && first.isCapable());
        long lost = pairs.where((first, second) -> first == Ecn.CE && second != Ecn.CE && second.isCapable());
        return gained != lost ? lost > gained : maxLagNanos < 0 && minLagNanos > -PathComparison.MAX_DELAY_NANOS;
    }
}
