package dev.lowtide.path;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.packet.SeededRandom;
import java.util.Arrays;
import java.util.Objects;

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
    private final PacketFifo packets = new PacketFifo();
    private long[] dueNanos = new long[8];
    private int head;

    private long lastDueNanos;

    /** Each packet takes {@code delayNanos} and a random time below {@code jitterNanos}, but overtakes none. */
    public DelayLine(EventQueue events, long delayNanos, long jitterNanos, SeededRandom random, PacketSink next) {
        this.events = events;
        this.delayNanos = delayNanos;
        this.jitterNanos = jitterNanos;
        this.random = random;
        this.next = next;
    }

    /** A line without jitter. */
    public DelayLine(EventQueue events, long delayNanos, PacketSink next) {
        this(events, delayNanos, 0, new SeededRandom(0), next);
    }

    /** When the next packet comes out, or {@link Endpoint#NEVER}. */
    public long nextNanos() {
        return packets.isEmpty() ? Endpoint.NEVER : dueNanos[head];
    }

    public int packetsInFlight() {
        return packets.packets();
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        int size = packets.packets();
        if (size == dueNanos.length) {
            dueNanos = Arrays.copyOf(dueNanos, 2 * size);
            System.arraycopy(dueNanos, 0, dueNanos, size, head);
        }
        lastDueNanos =
                Math.max(lastDueNanos, nowNanos + delayNanos + (jitterNanos == 0 ? 0 : random.below(jitterNanos)));
        dueNanos[(head + size) & (dueNanos.length - 1)] = lastDueNanos;
        packets.add(packet);
        if (size == 0) {
            events.schedule(this, lastDueNanos);
        }
    }

    @Override
    protected void fire(long nowNanos) {
        Packet packet = Objects.requireNonNull(packets.poll());
        head = (head + 1) & (dueNanos.length - 1);
        if (!packets.isEmpty()) {
            events.schedule(this, dueNanos[head]);
        }
        next.accept(packet, nowNanos);
    }
}
