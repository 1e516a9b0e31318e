package dev.lowtide.traffic;

import dev.lowtide.path.PacketSink;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;

/** One connection that sends as fast as it may, until its size or its stop time. */
final class BulkTransfer implements Flow {
    private static final long ENDLESS_BYTES = Long.MAX_VALUE / 2;

    private final TcpConnection connection;

    BulkTransfer(FlowContext context) {
        FlowSpec spec = context.spec();
        long bytes = spec.settings().find(FlowSpec.SIZE).orElse(ENDLESS_BYTES);
        TcpConnection.Progress completion = (totalBytes, nowNanos) -> {
            if (totalBytes == bytes) {
                context.meter().onComplete(nowNanos);
            }
        };
        connection = new TcpConnection(
                context,
                context.key(),
                0,
                spec.settings().find(FlowSpec.RATE).orElse(0L),
                bytes == ENDLESS_BYTES ? null : completion);
        connection.client.offer(bytes);
        connection.client.close();
        context.events().at(spec.get(FlowSpec.START), connection.sender::flush);
        context.events().at(context.stopNanos(), nowNanos -> {
            connection.client.closeNow();
            connection.sender.flush(nowNanos);
        });
    }

    @Override
    public PacketSink receiver() {
        return connection.receiver;
    }

    @Override
    public PacketSink sender() {
        return connection.sender;
    }

    @Override
    public long windowBytes() {
        return connection.windowBytes();
    }

    @Override
    public TransportResult transport() {
        return connection.result();
    }
}
