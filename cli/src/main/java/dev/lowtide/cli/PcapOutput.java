package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.engine.Tap;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.wire.PacketEmitter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code --pcap} and its two settings, as a mixin for {@code sim}. */
final class PcapOutput {
    private static final Kind<Side> SIDES = Kinds.choice(Side.class);
    private static final int SERIAL_BYTES = 12;

    /** The places at which packets are captured. */
    enum Side {
        RECEIVER,
        SENDER,
        TUNNEL;

        static Side of(Tap.Point point) {
            return switch (point) {
                case RECEIVER_IN, RECEIVER_OUT -> RECEIVER;
                case SENDER_IN, SENDER_OUT -> SENDER;
                case TUNNEL -> TUNNEL;
            };
        }
    }

    @Mixin
    private final CaptureOutput output = new CaptureOutput();

    @Option(
            names = "--pcap-at",
            paramLabel = "SIDE",
            description = "capture at the receiver (the default), where marks show, at the sender, or in the tunnel")
    private @Nullable String side;

    /** Starts the capture, if one was asked for. */
    @Nullable
    Recording open(OutputFiles files, boolean json, Scenario scenario) {
        Side chosen = chosenSide();
        if (chosen == Side.TUNNEL && scenario.tunnels().isEmpty()) {
            throw new BadInputException(
                    "--pcap-at: the scenario has no tunnel; add --tunnel, or capture at the receiver or the sender");
        }
        CaptureOutput.Capture capture = output.open(files, json, PcapWriter.Link.RAW_IP);
        if (capture == null && side != null) {
            throw new BadInputException("--pcap-at has no capture to apply to; add --pcap FILE");
        }
        return capture == null ? null : new Recording(chosen, capture);
    }

    private Side chosenSide() {
        try {
            return side == null ? Side.RECEIVER : SIDES.parse(side);
        } catch (BadInputException e) {
            throw e.at("--pcap-at");
        }
    }

    /** A capture being written. Closing it without {@link #commit} throws it away. */
    static final class Recording implements Tap, AutoCloseable {
        private final Side side;
        private final CaptureOutput.Capture capture;
        private final PacketEmitter emitter = new PacketEmitter();
        private final ByteBuffer bytes = ByteBuffer.allocate(PacketEmitter.MAX_BYTES);
        private final Packet numbered = new Packet();
        private final ByteBuffer number = ByteBuffer.wrap(numbered.payload());

        private Recording(Side side, CaptureOutput.Capture capture) {
            this.side = side;
            this.capture = capture;
        }

        @Override
        public void see(Point point, Packet packet, long nowNanos) {
            if (Side.of(point) == side) {
                capture.write(nowNanos, bytes, 0, emit(packet));
            }
        }

        /** A packet has the same bytes at both sides, so the identification is 0, as RFC 6864 §4.1 allows. */
        private int emit(Packet packet) {
            emitter.identifyNext(0);
            FlowKey flow = side == Side.TUNNEL ? packet.label.inner().flow : packet.flow;
            if (flow.protocol() != FlowKey.UDP) {
                return emit(packet, 0);
            }
            if (packet.label.serial == 0) {
                return emit(packet, packet.payloadBytes);
            }
            // A datagram that stands only for a size gets its flow and number, by which two captures can be matched.
            numbered.flow = packet.flow;
            numbered.ecn = packet.ecn;
            numbered.reFlag = packet.reFlag;
            numbered.reOption = packet.reOption;
            numbered.dscp = packet.dscp;
            numbered.payloadBytes = packet.payloadBytes;
            numbered.label.inner().flow = packet.label.inner().flow;
            numbered.label.inner().ecn = packet.label.inner().ecn;
            numbered.label.inner().reFlag = packet.label.inner().reFlag;
            number.putLong(0, packet.label.serial).putInt(Long.BYTES, (int) flow.hash(0));
            return emit(numbered, SERIAL_BYTES);
        }

        private int emit(Packet packet, int realBytes) {
            return side == Side.TUNNEL
                    ? emitter.emitTunnelled(packet, realBytes, bytes, 0)
                    : emitter.emit(packet, realBytes, bytes, 0);
        }

        void commit() {
            capture.commit();
        }

        @Override
        public void close() {
            capture.close();
        }
    }
}
