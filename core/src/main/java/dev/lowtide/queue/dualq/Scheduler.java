package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;

/** Chooses between the queues when both hold packets (RFC 9332 §4.2.2). */
interface Scheduler {
    /** The schedulers that users can name. */
    enum Policy {
        WRR,
        PRIORITY,
        TS_FIFO
    }

    boolean prefersL4s(long nowNanos);

    /** A packet was forwarded while the other queue waited. */
    default void onContendedDeparture(Packet packet) {}

    /** The link found both queues empty. */
    default void onIdle() {}

    static Scheduler of(Settings settings, Buffer buffer, int mtuBytes) {
        return switch (settings.get(DualQParameters.SCHEDULER)) {
            case WRR -> new WeightedRoundRobin(settings.get(DualQParameters.CLASSIC_PROTECTION), mtuBytes);
            case PRIORITY -> nowNanos -> true;
            case TS_FIFO -> {
                long shiftNanos = settings.get(DualQParameters.TSHIFT);
                yield nowNanos ->
                        buffer.l4s.headDelayNanos(nowNanos) + shiftNanos >= buffer.classic.headDelayNanos(nowNanos);
            }
        };
    }
}
