package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketSink;
import dev.lowtide.reecn.Arrears;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import org.jspecify.annotations.Nullable;

/** An endless transfer that moves to a new connection, from a new port, at set intervals. */
final class ReconnectingTransfer extends Event implements Flow {
    private static final long ENDLESS_BYTES = Long.MAX_VALUE / 2;
    private static final int FIRST_PORT = 1024;

    private final FlowContext context;
    private final long intervalNanos;
    private final Arrears arrears = new Arrears();
    private @Nullable TcpConnection current;

    /** It has one more interval in which to finish what it had sent. */
    private @Nullable TcpConnection previous;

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
        if (previous != null) {
            previous.sender.retire();
            previous.receiver.retire();
            earlierRetransmissions += previous.client.retransmissions();
        }
        previous = current;
        FlowKey base = context.key();
        FlowKey key = new FlowKey(
                base.protocol(),
                base.source(),
                FIRST_PORT + (int) (++number % (65536 - FIRST_PORT)),
                base.destination(),
                base.destinationPort());
        current = new TcpConnection(
                context,
                key,
                number,
                context.spec().settings().find(FlowSpec.RATE).orElse(0L),
                arrears,
                (totalBytes, arrivedNanos) -> {});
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
                packet.label.message == number ? current : packet.label.message == number - 1 ? previous : null;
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
        TcpConnection settled = previous != null ? previous : current;
        long retransmissions = earlierRetransmissions
                + (previous == null ? 0 : previous.client.retransmissions())
                + (current == null ? 0 : current.client.retransmissions());
        return new TransportResult(
                settled == null ? null : settled.result().feedback(),
                settled == null ? null : settled.result().fault(),
                context.meter().meanFallback(),
                retransmissions);
    }
}
