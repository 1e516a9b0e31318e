package dev.lowtide.traffic;

import dev.lowtide.path.PacketSink;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import org.jspecify.annotations.Nullable;

/** Both ends of one flow. It schedules its own start. */
public interface Flow {
    static Flow of(FlowContext context) {
        FlowSpec.App app = context.spec().get(FlowSpec.APP);
        if (context.spec().type().control() == null) {
            return app == FlowSpec.App.VIDEO ? new UdpVideo(context) : new UdpStream(context);
        }
        if (context.spec().isUdp()) {
            return app == FlowSpec.App.VIDEO ? new PragueVideo(context) : UdpSession.bulk(context);
        }
        return switch (app) {
            case BULK ->
                context.spec().settings().isGiven(FlowSpec.RECONNECT)
                        ? new ReconnectingTransfer(context)
                        : new BulkTransfer(context);
            case WEB -> new WebTraffic(context);
            case VIDEO -> new TcpVideo(context);
        };
    }

    /** Takes the packets that reach the receiver. */
    PacketSink receiver();

    /** Takes the packets that come back to the sender. */
    PacketSink sender();

    /** The congestion window now, or 0 if there is none. */
    default long windowBytes() {
        return 0;
    }

    /** Null for a flow that does not respond. */
    default @Nullable TransportResult transport() {
        return null;
    }
}
