package dev.lowtide.traffic;

import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.tcp.TcpEndpoint;
import dev.lowtide.tcp.TcpState;
import org.jspecify.annotations.Nullable;

/** The host of a flow's TCP receiver, which meters the data and closes when the sender has. */
final class TcpReceiverHost extends Host {
    private final TcpEndpoint endpoint;
    private final TcpConnection.@Nullable Progress progress;
    private final FlowMeter meter;
    private long inOrderBytes;

    TcpReceiverHost(
            TcpEndpoint endpoint, TcpConnection.@Nullable Progress progress, FlowContext context, long message) {
        super(endpoint, context, context.reverse(), message);
        this.endpoint = endpoint;
        this.progress = progress;
        meter = context.meter();
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        endpoint.receive(packet, nowNanos);
        if (packet.payloadBytes > 0) {
            meter.onArrival(packet);
            long totalBytes = endpoint.receivedBytes();
            meter.onInOrder(totalBytes - inOrderBytes);
            inOrderBytes = totalBytes;
            if (progress != null) {
                progress.onInOrder(totalBytes, nowNanos);
            }
        }
        if (endpoint.state() == TcpState.CLOSE_WAIT) {
            endpoint.close();
        }
        if (!endpoint.isSilent() && endpoint.pollTransmit(packet, nowNanos)) {
            send(packet, nowNanos);
        } else {
            pool.release(packet);
        }
        if (endpoint.isSilent()) {
            setTimer();
        } else {
            flush(nowNanos);
        }
    }
}
