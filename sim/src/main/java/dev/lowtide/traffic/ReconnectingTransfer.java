package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketSink;
import dev.lowtide.reecn.Arrears;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import org.jspecify.annotations.Nullable;

/** An endless transfer that moves to a new connection, from a new port, at set intervals. */
final class ReconnectingTransfer extends Event implements Flow {
    private static final long ENDLESS_BYTES = Long.MAX_VALUE / 2;

    /** A connection has this many intervals in which to deliver what it had sent, and to declare its losses. */
    private static final int KEPT = 64;

    private final FlowContext context;
    private final long intervalNanos;
    private final Arrears arrears = new Arrears();
    private @Nullable TcpConnection current;

    /** The latest connections, by their number. */
    private final @Nullable TcpConnection[] kept = new TcpConnection[KEPT];

    private long number;
    private long earlierRetransmissions;

    ReconnectingTransfer(FlowContext context) {
        this.context = context;
        intervalNanos = context.spec().get(FlowSpec.RECONNECT);
        context.events().schedule(this, context.spec().get(FlowSpec.START));
    }

    @Override
    protected void fire(long nowNanos) {
        if (current != null) {
            current.client.closeNow();
            current.sender.flush(nowNanos);
        }
        if (nowNanos >= context.stopNanos()) {
            return;
        }
        int slot = (int) (++number % KEPT);
        TcpConnection oldest = kept[slot];
        if (oldest != null) {
            oldest.sender.retire();
            oldest.receiver.retire();
            earlierRetransmissions += oldest.client.retransmissions();
        }
        current = new TcpConnection(
                context,
                context.keyOf(number),
                number,
                context.spec().settings().find(FlowSpec.RATE).orElse(0L),
                arrears,
                null);
        kept[slot] = current;
        current.client.offer(ENDLESS_BYTES);
        current.sender.flush(nowNanos);
        context.events().schedule(this, Math.min(nowNanos + intervalNanos, context.stopNanos()));
    }

    @Override
    public PacketSink receiver() {
        return (packet, nowNanos) -> deliver(packet, nowNanos, true);
    }

    @Override
    public PacketSink sender() {
        return (packet, nowNanos) -> deliver(packet, nowNanos, false);
    }

    private void deliver(Packet packet, long nowNanos, boolean toReceiver) {
        TcpConnection connection =
                number - packet.label.message < KEPT ? kept[(int) (packet.label.message % KEPT)] : null;
        if (connection == null) {
            context.pool().release(packet);
        } else {
            (toReceiver ? connection.receiver : connection.sender).accept(packet, nowNanos);
        }
    }

    @Override
    public long windowBytes() {
        return current == null ? 0 : current.windowBytes();
    }

    @Override
    public TransportResult transport() {
        TcpConnection settled = number > 1 ? kept[(int) ((number - 1) % KEPT)] : current;
        long retransmissions = earlierRetransmissions;
        for (TcpConnection connection : kept) {
            retransmissions += connection == null ? 0 : connection.client.retransmissions();
        }
        return new TransportResult(
                settled == null ? null : settled.result().feedback(),
                settled == null ? null : settled.result().fault(),
                context.meter().meanFallback(),
                retransmissions);
    }
}
