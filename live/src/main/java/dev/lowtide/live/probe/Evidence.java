package dev.lowtide.live.probe;

import dev.lowtide.live.datagram.StreamMeter;

/**
 * What the two-flow test measured, after its warm-up. Delays are round trips above the idle path's, in milliseconds,
 * and not a number where there was no sample.
 *
 * @param l4s the scalable flow, which is ECT(1)
 * @param classic the CUBIC flow, which is ECT(0)
 * @param bystander the delay of sparse pings on a third port
 * @param packetMillis how long one packet takes at the two flows' joint rate
 * @param moments tenths of a second by what the queue was like
 */
public record Evidence(
        double seconds,
        double baseRttMillis,
        double packetMillis,
        Flow l4s,
        Flow classic,
        Spread bystander,
        Moments moments) {
    /** The median and the 99th percentile of a delay. */
    public record Spread(double p50, double p99) {}

    /**
     * One flow.
     *
     * @param allMarks those of the warm-up too
     * @param allLosses those of the warm-up too
     * @param markedDelay the median delay of the packets that were marked
     */
    public record Flow(StreamMeter.Figures figures, long allMarks, long allLosses, Spread delay, double markedDelay) {}

    /**
     * Counts of moments.
     *
     * @param queued either flow met a queue; the others count among these
     * @param l4sAhead the L4S flow waited less than half as long as the Classic one
     * @param shared both flows and the bystander waited about as long
     * @param isolated the bystander waited less than half as long as the slower flow
     */
    public record Moments(int all, int queued, int l4sAhead, int shared, int isolated) {}
}
