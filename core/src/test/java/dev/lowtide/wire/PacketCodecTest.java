package dev.lowtide.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketCodecTest {
    private final PacketParser parser = new PacketParser();
    private final ByteBuffer bytes = ByteBuffer.allocate(PacketEmitter.MAX_BYTES);
    private final Packet parsed = new Packet();

    private static Packet packet(int protocol, String from, String to, int payloadBytes) {
        Packet packet = new Packet();
        packet.flow = new FlowKey(protocol, Address.parse(from), 40000, Address.parse(to), 80);
        packet.ecn = Ecn.ECT1;
        packet.dscp = 45;
        packet.payloadBytes = payloadBytes;
        new Random(1).nextBytes(packet.payload());
        return packet;
    }

    private ParseStatus parseHex(String hex) {
        byte[] raw = HexFormat.of().parseHex(hex.replace(" ", ""));
        return parser.parse(ByteBuffer.wrap(raw), 0, raw.length, parsed);
    }

    @Test
    void checksumMatchesTheExampleOfRfc1071() {
        ByteBuffer example = ByteBuffer.wrap(HexFormat.of().parseHex("0001f203f4f5f6f7"));
        assertThat(Checksum.finish(Checksum.sum(example, 0, 8))).isEqualTo((short) ~0xddf2);
    }

    @ParameterizedTest
    @CsvSource({"192.0.2.1,192.0.2.2,172", "2001:db8::1,2001:db8::2,174", "192.0.2.1,192.0.2.2,254"})
    void aSegmentComesBackAsItWasWritten(String from, String to, int kind) {
        Packet sent = packet(FlowKey.TCP, from, to, 333);
        sent.tcp.flags = TcpHeader.SYN | TcpHeader.AE | TcpHeader.ACK;
        sent.tcp.sequence = -5;
        sent.tcp.window = 65535;
        sent.tcp.maxSegmentBytes = 1460;
        sent.tcp.windowScale = 7;
        sent.tcp.sackPermitted = true;
        sent.tcp.hasTimestamp = true;
        sent.tcp.timestamp = -9;
        sent.tcp.accEcnKind = kind;
        sent.tcp.ect0Bytes = 0xffffff;
        sent.tcp.ceBytes = 2;
        sent.tcp.ect1Bytes = 3;
        int length = new PacketEmitter().emit(sent, bytes, 7);
        assertThat(parser.parse(bytes, 7, 7 + length, parsed)).isEqualTo(ParseStatus.OK);
        parser.copyPayload(bytes, parsed);
        assertThat(parsed.tcp).usingRecursiveComparison().isEqualTo(sent.tcp);
        assertThat(parsed.flow).isEqualTo(sent.flow);
        assertThat(parsed.dscp).isEqualTo(45);
        assertThat(Arrays.copyOf(parsed.payload(), parsed.payloadBytes)).isEqualTo(Arrays.copyOf(sent.payload(), 333));
        assertThat(parser.checksumsHold(bytes, parsed)).isTrue();
        bytes.put(length, (byte) (bytes.get(length) + 1));
        assertThat(parser.checksumsHold(bytes, parsed)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"192.0.2.1,192.0.2.2", "2001:db8::1,2001:db8::2"})
    void markingInPlaceKeepsTheChecksumsAndTheSharedKey(String from, String to) {
        int length = new PacketEmitter().emit(packet(FlowKey.UDP, from, to, 1001), 5, bytes, 0);
        parser.parse(bytes, 0, length, parsed);
        FlowKey first = parsed.flow;
        for (Ecn ecn : Ecn.values()) {
            IpHeader.setEcn(bytes, 0, ecn);
            parser.parse(bytes, 0, length, parsed);
            assertThat(parsed.ecn).isEqualTo(ecn);
            assertThat(parsed.dscp).isEqualTo(45);
            assertThat(parsed.flow).isSameAs(first);
            assertThat(parser.checksumsHold(bytes, parsed)).isTrue();
        }
    }

    @Test
    void everyCutOfASegmentSaysHowFarItGot() {
        Packet sent = packet(FlowKey.TCP, "192.0.2.1", "192.0.2.2", 10);
        sent.tcp.addSack(1, 2);
        int length = new PacketEmitter().emit(sent, bytes, 0);
        for (int end = 0; end <= length; end++) {
            ParseStatus expected = end < 20
                    ? ParseStatus.TRUNCATED_IP
                    : end < 40 ? ParseStatus.TRUNCATED_TRANSPORT : end < 52 ? ParseStatus.BAD_OPTIONS : ParseStatus.OK;
            assertThat(parser.parse(bytes.slice(0, end), 0, end, parsed)).isEqualTo(expected);
        }
    }

    @Test
    void extensionHeadersAreSkippedAndOnlyAFirstFragmentHasPorts() {
        String start = "60100000 0018 00 40" + "00".repeat(15) + "01" + "00".repeat(15) + "02" + "2c00 010400000000";
        assertThat(parseHex(start + "1100 0001 00000007" + "0035 0036 0100 0000"))
                .isEqualTo(ParseStatus.OK);
        assertThat(parsed.flow.destinationPort()).isEqualTo(54);
        assertThat(parser.isWhole()).isFalse();
        assertThat(parseHex(start + "1100 0008 00000007" + "0035 0036 0100 0000"))
                .isEqualTo(ParseStatus.LATER_FRAGMENT);
        assertThat(parsed.flow.destinationPort()).isZero();
        assertThat(parser.ip().identification()).isEqualTo(7);
    }
}
