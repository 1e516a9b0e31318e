package dev.lowtide.driver;

/** A driver's notes on a packet, none of which is on the wire. */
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
}
