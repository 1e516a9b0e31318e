package dev.lowtide.traffic;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.reecn.Arrears;
import dev.lowtide.reecn.Caution;
import dev.lowtide.reecn.Conduct;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.tcp.FeedbackScheme;
import dev.lowtide.tcp.TcpConfig;
import dev.lowtide.tcp.TcpEndpoint;
import dev.lowtide.tcp.TcpState;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The two TCP ends of one connection, from the flow's sender to its receiver, and their metering. */
final class TcpConnection {
    /** Hears of the receiver's progress. */
    @FunctionalInterface
    interface Progress {
        void onInOrder(long totalBytes, long nowNanos);
    }

    final TcpEndpoint client;
    final Host sender;
    final Host receiver;
    final CongestionControl control;

    private final FlowMeter meter;

    /** Its packets are labelled with {@code number}; {@code capBitsPerSecond} is 0 for no cap. */
    TcpConnection(FlowContext context, FlowKey key, long number, long capBitsPerSecond, @Nullable Progress progress) {
        this(context, key, number, capBitsPerSecond, new Arrears(), progress);
    }

    /** One of a series of connections between the same hosts, which share their re-ECN arrears. */
    TcpConnection(
            FlowContext context,
            FlowKey key,
            long number,
            long capBitsPerSecond,
            Arrears arrears,
            @Nullable Progress progress) {
        FlowSpec spec = context.spec();
        CongestionControlType type = Objects.requireNonNull(spec.type().control());
        SeededRandom random = context.random().derive("connection", number);
        Conduct conduct = spec.conduct(Caution.FIRST_AND_THIRD).sharing(arrears);
        meter = context.meter();
        control = type.create(spec.settings());
        client = TcpEndpoint.connect(
                config(context, spec.get(FlowSpec.FEEDBACK), capBitsPerSecond, 0, conduct),
                key,
                (int) random.nextLong(),
                control,
                random.derive("client", 0));
        TcpEndpoint server = TcpEndpoint.listen(
                config(context, spec.get(FlowSpec.RECEIVER), 0, spec.get(FlowSpec.SUPPRESS), Conduct.HONEST),
                (int) random.nextLong(),
                type.create(spec.settings()),
                random.derive("server", 0));
        sender = new TcpSenderHost(client, control, context, number);
        receiver = new TcpReceiverHost(server, progress, context, number);
    }

    /** Windows are as large as TCP allows, and a connection never gives up, so that only the network limits a flow. */
    private static TcpConfig config(
            FlowContext context, FeedbackScheme feedback, long capBitsPerSecond, double suppressed, Conduct conduct) {
        return new TcpConfig(
                context.mtuBytes(),
                feedback,
                context.spec().get(FlowSpec.DSCP).intValue(),
                TcpConfig.MAX_BUFFER_BYTES,
                false,
                capBitsPerSecond,
                Integer.MAX_VALUE,
                suppressed,
                conduct);
    }

    boolean isOver() {
        return client.state() == TcpState.TIME_WAIT || client.state() == TcpState.CLOSED;
    }

    long windowBytes() {
        return isOver() || client.smoothedRttNanos() == 0 ? 0 : control.windowBytes();
    }

    TransportResult result() {
        return new TransportResult(
                client.feedback().orElse(null),
                client.ecnFault().orElse(null),
                meter.meanFallback(),
                client.retransmissions());
    }
}
