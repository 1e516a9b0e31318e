package dev.lowtide.traffic;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.path.PacketSink;

/** Drives one endpoint: hands it packets and deadlines, and sends what it has to send. */
public abstract class Host extends Event implements PacketSink {
    private final Endpoint endpoint;
    private final EventQueue events;
    private final PacketPool pool;
    private final PacketSink out;
    private final long message;
    private boolean retired;

    /** Every packet that it sends is labelled with {@code message}. */
    protected Host(Endpoint endpoint, FlowContext context, PacketSink out, long message) {
        this(endpoint, context.events(), context.pool(), out, message);
    }

    /** A host that belongs to no scenario's flow. */
    protected Host(Endpoint endpoint, EventQueue events, PacketPool pool, PacketSink out, long message) {
        this.endpoint = endpoint;
        this.out = out;
        this.message = message;
        this.events = events;
        this.pool = pool;
    }

    /** Called after the endpoint has handled a packet, and before it answers. */
    protected abstract void afterReceive(Packet packet, long nowNanos);

    @Override
    public final void accept(Packet packet, long nowNanos) {
        endpoint.receive(packet, nowNanos);
        afterReceive(packet, nowNanos);
        transmit(packet, nowNanos);
    }

    /** Sends what the endpoint has, after the application has changed it. */
    public final void flush(long nowNanos) {
        transmit(pool.acquire(), nowNanos);
    }

    /** Stops its timers, so that it can be forgotten. */
    public final void retire() {
        retired = true;
    }

    @Override
    protected final void fire(long nowNanos) {
        if (retired) {
            return;
        }
        long deadlineNanos = endpoint.nextDeadlineNanos();
        if (deadlineNanos > nowNanos) {
            events.schedule(this, deadlineNanos);
        } else {
            endpoint.onDeadline(nowNanos);
            flush(nowNanos);
        }
    }

    private void transmit(Packet spare, long nowNanos) {
        Packet packet = spare;
        while (endpoint.pollTransmit(packet, nowNanos)) {
            packet.label.message = message;
            packet.label.serial = 0;
            out.accept(packet, nowNanos);
            packet = pool.acquire();
        }
        pool.release(packet);
        events.schedule(this, endpoint.nextDeadlineNanos());
    }
}
