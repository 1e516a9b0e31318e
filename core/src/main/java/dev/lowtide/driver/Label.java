package dev.lowtide.driver;

import org.jspecify.annotations.Nullable;

/** A driver's notes on a packet. */
public final class Label {
    /** The endpoint that sent it. */
    public int sender;

    /** How many steps of its route it has taken. */
    public int hop;

    /** The time spent in queues so far. */
    public long queuedNanos;

    /** The application's number for the message that this packet is part of. */
    public long message;

    /** Numbers, from 1, the datagrams of a flow that stand only for a size; 0 on any other packet. */
    public long serial;

    private @Nullable Inner inner;

    /** The inner header while the packet is in a tunnel. It is made on first use, so that other packets stay small. */
    public Inner inner() {
        if (inner == null) {
            inner = new Inner();
        }
        return inner;
    }
}
