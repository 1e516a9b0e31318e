package dev.lowtide.path;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import java.util.Arrays;

/**
 * Delays packets and keeps their order. It is a ring of which only the head is scheduled, so pending events do not
 * grow with packets. It takes a packet ahead of time too: the time given may be that of a departure still to come.
 */
public final class DelayLine extends Event implements PacketSink {
    private final EventQueue events;
    private final long delayNanos;
    private final long jitterNanos;
    private final SeededRandom random;
    private final PacketSink next;
    private Packet[] packets = new Packet[8];
    private int head;
    private int size;

    private long lastDueNanos;

    /** Each packet takes {@code delayNanos} and a random time below {@code jitterNanos}, but overtakes none. */
    public DelayLine(EventQueue events, long delayNanos, long jitterNanos, SeededRandom random, PacketSink next) {
        this.events = events;
        this.delayNanos = delayNanos;
        this.jitterNanos = jitterNanos;
        this.random = random;
        this.next = next;
        events.expectBusy(this);
    }

    /** A line without jitter. */
    public DelayLine(EventQueue events, long delayNanos, PacketSink next) {
        this(events, delayNanos, 0, new SeededRandom(0), next);
    }

    /** When the next packet comes out, or {@link Endpoint#NEVER}. */
    public long nextNanos() {
        return size == 0 ? Endpoint.NEVER : packets[head].enqueuedNanos;
    }

    public int packetsInFlight() {
        return size;
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        long dueNanos = nowNanos + delayNanos;
        if (jitterNanos != 0) {
            dueNanos += random.below(jitterNanos);
        }
        if (dueNanos < lastDueNanos) {
            dueNanos = lastDueNanos;
        }
        lastDueNanos = dueNanos;
        packet.enqueuedNanos = dueNanos;
        if (size == packets.length) {
            packets = Arrays.copyOf(packets, 2 * size);
            System.arraycopy(packets, 0, packets, size, head);
        }
        packets[(head + size) & (packets.length - 1)] = packet;
        if (size++ == 0) {
            events.schedule(this, dueNanos);
        }
    }

    @Override
    protected void fire(long nowNanos) {
        Packet packet = packets[head];
        head = (head + 1) & (packets.length - 1);
        if (--size > 0) {
            events.schedule(this, packets[head].enqueuedNanos);
        }
        next.accept(packet, nowNanos);
    }
}
