package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.wire.IpHeader;
import dev.lowtide.wire.PacketEmitter;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.nio.ByteBuffer;
import java.util.List;

/** Any bytes parse without a fault, and what parses whole comes back the same from the emitter, with sound checksums. */
public final class PacketFuzzTarget {
    private static final PacketParser PARSER = new PacketParser();
    private static final PacketEmitter EMITTER = new PacketEmitter();
    private static final ByteBuffer OUT = ByteBuffer.allocate(PacketEmitter.MAX_BYTES);

    private PacketFuzzTarget() {}

    public static void fuzzerTestOneInput(byte[] input) {
        ByteBuffer bytes = ByteBuffer.wrap(input);
        Packet packet = new Packet();
        ParseStatus status = PARSER.parse(bytes, 0, input.length, packet);
        if (!status.hasIp()) {
            return;
        }
        PARSER.copyPayload(bytes, packet);
        boolean sound = PARSER.checksumsHold(bytes, packet);
        IpHeader.setEcn(bytes, 0, Ecn.CE);
        assertThat(IpHeader.ecnOf(bytes, 0)).isEqualTo(Ecn.CE);
        assertThat(PARSER.checksumsHold(bytes, packet)).isEqualTo(sound);
        int protocol = packet.flow.protocol();
        boolean sameFamily =
                packet.flow.source().isIpv4() == packet.flow.destination().isIpv4();
        if (status == ParseStatus.OK
                && PARSER.isWhole()
                && sameFamily
                && (protocol == FlowKey.TCP || protocol == FlowKey.UDP)) {
            Packet again = new Packet();
            assertThat(PARSER.parse(OUT, 0, EMITTER.emit(packet, OUT, 0), again))
                    .isEqualTo(ParseStatus.OK);
            assertThat(PARSER.checksumsHold(OUT, again)).isTrue();
            assertThat(fields(again)).isEqualTo(fields(packet));
        }
    }

    private static List<Object> fields(Packet packet) {
        TcpHeader tcp = packet.tcp;
        return List.of(
                packet.flow,
                packet.ecn,
                packet.dscp,
                packet.reFlag,
                packet.payloadBytes,
                tcp.sequence,
                tcp.acknowledgment,
                tcp.flags,
                tcp.window,
                tcp.timestamp,
                tcp.timestampEcho,
                tcp.sackBlocks(),
                tcp.accEcnKind,
                tcp.ect0Bytes,
                tcp.ceBytes,
                tcp.ect1Bytes);
    }
}
