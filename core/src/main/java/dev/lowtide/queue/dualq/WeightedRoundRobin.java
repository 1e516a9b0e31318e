package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;

/**
 * Gives Classic a share of the bytes sent under contention. As in Linux, one credit moves only while both queues hold
 * packets and restarts in favour of L when the link idles (RFC 9332 Appendix A.1).
 */
final class WeightedRoundRobin implements Scheduler {
    private static final long WHOLE = 1_000_000;

    private final long classicWeight;
    private final long l4sWeight;
    private final long idleCredit;

    /** What Classic is owed, in bytes times weight. */
    private long credit;

    WeightedRoundRobin(double classicShare, int mtuBytes) {
        classicWeight = Math.round(classicShare * WHOLE);
        l4sWeight = WHOLE - classicWeight;
        idleCredit = mtuBytes * (classicWeight - l4sWeight);
        credit = idleCredit;
    }

    @Override
    public boolean prefersL4s(long nowNanos) {
        return credit <= 0;
    }

    @Override
    public void onContendedDeparture(Packet packet) {
        credit += packet.linkBytes * (packet.queue == Buffer.L ? classicWeight : -l4sWeight);
    }

    @Override
    public void onIdle() {
        credit = idleCredit;
    }
}
