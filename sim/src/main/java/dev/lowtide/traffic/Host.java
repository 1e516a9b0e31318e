package dev.lowtide.traffic;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.path.PacketSink;

/** Drives one endpoint: hands it packets and deadlines, and sends what it has to send. */
public class Host extends Event implements PacketSink {
    private final Endpoint endpoint;
    private final EventQueue events;
    final PacketPool pool;
    private final PacketSink out;
    private final long message;
    private boolean retired;

    /** Every packet that it sends is labelled with {@code message}. */
    Host(Endpoint endpoint, FlowContext context, PacketSink out, long message) {
        this(endpoint, context.events(), context.pool(), out, message);
    }

    /** A host that belongs to no scenario's flow. */
    public Host(Endpoint endpoint, EventQueue events, PacketPool pool, PacketSink out, long message) {
        this.endpoint = endpoint;
        this.out = out;
        this.message = message;
        this.events = events;
        this.pool = pool;
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        endpoint.receive(packet, nowNanos);
        answer(packet, nowNanos);
    }

    /** Releases a packet that the endpoint has handled, and sends what it has to say. */
    final void answer(Packet handled, long nowNanos) {
        pool.release(handled);
        flush(nowNanos);
    }

    /** Sends what the endpoint has, after the application has changed it. */
    public final void flush(long nowNanos) {
        while (endpoint.pollTransmit(pool.peek(), nowNanos)) {
            send(pool.acquire(), nowNanos);
        }
        setTimer();
    }

    final void send(Packet packet, long nowNanos) {
        packet.label.message = message;
        packet.label.serial = 0;
        out.accept(packet, nowNanos);
    }

    final void setTimer() {
        events.schedule(this, endpoint.nextDeadlineNanos());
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
}
