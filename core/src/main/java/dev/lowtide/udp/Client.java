package dev.lowtide.udp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import org.jspecify.annotations.Nullable;

/** A responder's dealings with one address and port. Until it has met a challenge, it gets no more than it sent. */
final class Client {
    /** The flow towards the client. */
    final FlowKey flow;

    long heardNanos;
    boolean queued;
    boolean gone;
    long creditBytes;
    FlowObserver observer = FlowObserver.NONE;

    @Nullable
    UdpReceiver receiver;

    @Nullable
    Challenge challenge;

    @Nullable
    Request request;

    @Nullable
    OutgoingStream stream;

    Client(FlowKey flow) {
        this.flow = flow;
    }

    boolean pollTransmit(Packet out, long nowNanos) {
        if (stream != null) {
            return stream.pollTransmit(out, nowNanos);
        }
        while (receiver != null
                ? receiver.pollTransmit(out, nowNanos)
                : challenge != null && challenge.pollTransmit(out, flow, request != null, nowNanos)) {
            if (out.payloadBytes <= creditBytes) {
                creditBytes -= out.payloadBytes;
                return true;
            }
        }
        return false;
    }

    long nextDeadlineNanos() {
        return stream != null
                ? stream.nextDeadlineNanos()
                : receiver != null ? receiver.nextDeadlineNanos() : Endpoint.NEVER;
    }
}
