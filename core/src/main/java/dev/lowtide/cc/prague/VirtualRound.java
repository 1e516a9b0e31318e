package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;

/**
 * The round over which Prague averages, increases and decreases. RTT independence stretches it: with M = virtual RTT
 * / RTT, a round holds M times the flight, and a change of one packet in that virtual window is 1/M of a packet in
 * the real one (Prague draft §2.4.4). Counts are coarse packets, as {@link Carry} defines them.
 */
final class VirtualRound {
    private static final long MAX_PACKETS = 1L << (27 + Carry.COARSE_BITS);

    /** With a fractional window a round holds at least this many packets, so that each moves the window a little. */
    private static final long MIN_PACKETS = 3L << Carry.COARSE_BITS;

    /** The rounds of a fractional window are long, and a crowd of flows cannot wait for hundreds of them. */
    private static final long MAX_GRACE_NANOS = 500_000_000;

    private final long virtualRttNanos;
    private final boolean fractional;

    /** Real rounds after slow start that remain before the virtual RTT applies. */
    private long graceRounds;

    private long graceNanos;
    private long startNanos;
    private long flight;
    private long virtualFlight;
    private long packets;
    private long lengthNanos;

    VirtualRound(long virtualRttNanos, long graceRounds, boolean fractional) {
        this.virtualRttNanos = virtualRttNanos;
        this.graceRounds = graceRounds;
        this.fractional = fractional;
    }

    void start(long nowNanos) {
        startNanos = nowNanos;
    }

    void onRealRoundAfterSlowStart(long lengthNanos) {
        graceNanos += lengthNanos;
        graceRounds = fractional && graceNanos > MAX_GRACE_NANOS ? 0 : Math.max(0, graceRounds - 1);
    }

    /** Sizes the round for an ACK, and returns whether that ACK ends one. */
    boolean follow(AckSample ack, long flight, long rttNanos) {
        this.flight = flight;
        virtualFlight = rttNanos > 0 && rttNanos < virtualRttNanos && graceRounds == 0
                ? (long) Math.min((double) flight * virtualRttNanos / rttNanos, MAX_PACKETS)
                : flight;
        packets = fractional && virtualFlight < 2 * MIN_PACKETS ? virtualFlight / 2 + MIN_PACKETS : virtualFlight;
        lengthNanos = packets == flight ? 0 : (long) ((double) rttNanos * packets / flight);
        if (!hasPassedSince(startNanos, ack)) {
            return false;
        }
        startNanos = ack.nowNanos;
        return true;
    }

    /** Whether a whole round, real and virtual, lies between a time and an ACK. */
    boolean hasPassedSince(long sinceNanos, AckSample ack) {
        return ack.sentNanos >= sinceNanos && ack.nowNanos - sinceNanos >= lengthNanos;
    }

    /** The paper's flight. */
    long flight() {
        return flight;
    }

    /** What is sent in one virtual RTT. */
    long virtualFlight() {
        return virtualFlight;
    }

    long packets() {
        return packets;
    }
}
