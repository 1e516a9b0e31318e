package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;

/** The source of the base probability p', which is squared for Classic and scaled for L4S (RFC 9332 §2.4). */
interface BaseAqm {
    /** Called before each change to the queues, so that periodic work can catch up. */
    default void advance(long nowNanos) {}

    /** The p' for a packet that is about to enter its queue or has just left it. Called once per packet. */
    double probability(Packet packet, long nowNanos);

    /** The latest p', for monitoring. */
    double latestProbability();
}
