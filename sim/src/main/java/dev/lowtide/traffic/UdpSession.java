package dev.lowtide.traffic;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.PacketSink;
import dev.lowtide.reecn.Caution;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.tcp.FeedbackScheme;
import dev.lowtide.udp.Envelope;
import dev.lowtide.udp.FlowObserver;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.ReceiverConfig;
import dev.lowtide.udp.SenderConfig;
import dev.lowtide.udp.UdpMessage;
import dev.lowtide.udp.UdpReceiver;
import dev.lowtide.udp.UdpSender;
import java.util.Objects;

/** The two UDP Prague ends of a flow, and their metering. */
final class UdpSession implements Flow {
    /** Hears of each datagram that arrives for the first time. */
    @FunctionalInterface
    interface Arrivals {
        void onData(UdpMessage header, int datagramBytes, long nowNanos);
    }

    final UdpSender sender;
    final Host senderHost;
    private final Host receiverHost;
    private final CongestionControl control;
    private final FlowMeter meter;
    private final FeedbackScheme scheme;
    private boolean over;

    UdpSession(FlowContext context, Arrivals arrivals) {
        FlowSpec spec = context.spec();
        meter = context.meter();
        scheme = spec.get(FlowSpec.FEEDBACK);
        control = Objects.requireNonNull(spec.type().control()).create(spec.settings());
        FlowKey key = context.key();
        int datagramBytes = context.mtuBytes() - key.ipHeaderBytes() - Envelope.UDP_HEADER_BYTES;
        long cap = spec.settings().find(FlowSpec.RATE).orElse(0L);
        Feedback feedback = switch (scheme) {
            case NONE -> Feedback.NONE;
            case RFC3168, RE_ECN_COMPATIBLE -> Feedback.CLASSIC;
            case ACCECN, RE_ECN -> Feedback.ACCURATE;
        };
        long periodNanos = spec.settings().find(FlowSpec.REPORTS).orElse(0L);
        SenderConfig config = new SenderConfig(
                datagramBytes,
                (long) ((double) cap * datagramBytes / (datagramBytes - MessageKind.DATA.headerBytes())),
                spec.get(FlowSpec.DSCP).intValue(),
                feedback,
                scheme.isReEcn() ? spec.conduct(Caution.ESTIMATE) : null,
                periodNanos,
                1,
                0);
        sender = new UdpSender(key, config, control, new FlowObserver() {
            @Override
            public void onDelivered(int packets, long bytes, int markedPackets, long rttNanos, long nowNanos) {
                if (rttNanos > 0) {
                    meter.onRtt(rttNanos);
                    meter.onFallback(control.classicFallback());
                }
            }
        });
        senderHost = new Host(sender, context, context.forward(), 0);

        UdpReceiver receiver = new UdpReceiver(
                key.reversed(), new ReceiverConfig(periodNanos, true, !scheme.isReEcn(), 0), FlowObserver.NONE);
        receiverHost = new Host(new Metered(receiver, context, arrivals), context, context.reverse(), 0);
        context.events().at(context.stopNanos(), nowNanos -> {
            sender.stop();
            over = true;
        });
    }

    /** A flow that sends as fast as it may, until its size or its stop time. */
    static UdpSession bulk(FlowContext context) {
        long size = context.spec().settings().find(FlowSpec.SIZE).orElse(Long.MAX_VALUE);
        UdpSession session = new UdpSession(context, new Arrivals() {
            private long missingBytes = size;

            @Override
            public void onData(UdpMessage header, int datagramBytes, long nowNanos) {
                long bytes = Math.min(missingBytes, datagramBytes - header.bytes());
                context.meter().onInOrder(bytes);
                missingBytes -= bytes;
                if (missingBytes == 0) {
                    context.meter().onComplete(nowNanos);
                }
            }
        });
        if (size == Long.MAX_VALUE) {
            session.sender.offerEndlessly();
        } else {
            session.sender.offerTransfer(size);
        }
        context.events().at(context.spec().get(FlowSpec.START), session.senderHost::flush);
        return session;
    }

    /** The receiver, with the meter and the marks that it hides. */
    private static final class Metered implements Endpoint {
        private final UdpReceiver receiver;
        private final FlowMeter meter;
        private final Arrivals arrivals;
        private final double suppressed;
        private final SeededRandom random;

        Metered(UdpReceiver receiver, FlowContext context, Arrivals arrivals) {
            this.receiver = receiver;
            this.arrivals = arrivals;
            meter = context.meter();
            suppressed = context.spec().get(FlowSpec.SUPPRESS);
            random = context.random().derive("suppress", 0);
        }

        @Override
        public void receive(Packet packet, long nowNanos) {
            meter.onArrival(packet);
            if (packet.ecn == Ecn.CE && random.chance(suppressed)) {
                packet.ecn = Ecn.ECT1;
            }
            UdpMessage header = receiver.accept(packet, nowNanos);
            if (header != null) {
                arrivals.onData(header, packet.payloadBytes, nowNanos);
            }
        }

        @Override
        public boolean pollTransmit(Packet out, long nowNanos) {
            return receiver.pollTransmit(out, nowNanos);
        }

        @Override
        public long nextDeadlineNanos() {
            return receiver.nextDeadlineNanos();
        }

        @Override
        public void onDeadline(long nowNanos) {
            receiver.onDeadline(nowNanos);
        }
    }

    @Override
    public PacketSink receiver() {
        return receiverHost;
    }

    @Override
    public PacketSink sender() {
        return senderHost;
    }

    @Override
    public long windowBytes() {
        return over || sender.flightPackets() == 0 ? 0 : control.windowBytes();
    }

    @Override
    public TransportResult transport() {
        return new TransportResult(scheme, sender.ecnFault().orElse(null), meter.meanFallback(), 0);
    }
}
