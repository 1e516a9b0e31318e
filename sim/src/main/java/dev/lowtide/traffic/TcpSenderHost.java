package dev.lowtide.traffic;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.tcp.TcpEndpoint;

/** The host of a flow's TCP sender, which meters each round trip. */
final class TcpSenderHost extends Host {
    private final TcpEndpoint endpoint;
    private final CongestionControl control;
    private final FlowMeter meter;

    TcpSenderHost(TcpEndpoint endpoint, CongestionControl control, FlowContext context, long message) {
        super(endpoint, context, context.forward(), message);
        this.endpoint = endpoint;
        this.control = control;
        meter = context.meter();
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        endpoint.receive(packet, nowNanos);
        long rttNanos = endpoint.takeRttSample();
        if (rttNanos > 0) {
            meter.onRtt(rttNanos);
            meter.onFallback(control.classicFallback());
        }
        answer(packet, nowNanos);
    }
}
