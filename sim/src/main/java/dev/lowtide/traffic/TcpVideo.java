package dev.lowtide.traffic;

import dev.lowtide.path.PacketSink;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import java.util.ArrayDeque;

/** Live video over TCP. The encoder follows the congestion control's rate, and skips a frame rather than fall behind. */
final class TcpVideo extends FrameClock implements Flow {
    /** The encoder aims below the rate on offer, so that a frame is gone before the next comes. */
    private static final double HEADROOM = 0.85;

    private record Frame(long endOffset, long capturedNanos) {}

    private final TcpConnection connection;
    private final double capBitsPerSecond;
    private final ArrayDeque<Frame> underWay = new ArrayDeque<>();
    private long offeredBytes;

    TcpVideo(FlowContext context) {
        super(context);
        capBitsPerSecond =
                (double) context.spec().settings().find(FlowSpec.RATE).orElse(Long.MAX_VALUE);
        connection = new TcpConnection(context, context.key(), 0, 0, this::onInOrder);
    }

    @Override
    void onFrame(long nowNanos) {
        long rttNanos = connection.client.smoothedRttNanos();
        if (rttNanos > 0) {
            frames.onStart();
            long paced = connection.control.pacingBitsPerSecond();
            double available = Math.min(
                    paced > 0 ? (double) paced : Double.MAX_VALUE,
                    (double) connection.control.windowBytes() * 8e9 / (double) rttNanos);
            double backlog = (double) connection.client.unsentBytes() * 8e9 / intervalNanos;
            double rate = Math.min(capBitsPerSecond, HEADROOM * available - backlog);
            if (rate > 0) {
                long bytes = frameBytes(rate);
                offeredBytes += bytes;
                underWay.add(new Frame(offeredBytes, nowNanos));
                connection.client.offer(bytes);
            }
        }
        connection.sender.flush(nowNanos);
    }

    private void onInOrder(long totalBytes, long nowNanos) {
        while (!underWay.isEmpty() && underWay.getFirst().endOffset() <= totalBytes) {
            frames.onComplete(underWay.removeFirst().capturedNanos(), nowNanos);
        }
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
