package dev.lowtide.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.reecn.ExtendedEcn;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReFlagTest {
    private final ByteBuffer bytes = ByteBuffer.allocate(200);

    private int emit(String source, String destination, ExtendedEcn codepoint) {
        Packet packet = new Packet();
        packet.flow = new FlowKey(FlowKey.UDP, Address.parse(source), 1, Address.parse(destination), 2);
        packet.payloadBytes = 10;
        codepoint.writeTo(packet);
        int length = new PacketEmitter().emit(packet, bytes, 0);
        assertThat(length).isEqualTo(packet.ipHeaderBytes() + 18);
        Packet parsed = new Packet();
        parsed.reFlag = !packet.reFlag;
        PacketParser parser = new PacketParser();
        assertThat(parser.parse(bytes, 0, length, parsed)).isEqualTo(ParseStatus.OK);
        assertThat(parser.checksumsHold(bytes, parsed)).isTrue();
        assertThat(ExtendedEcn.of(parsed)).isEqualTo(codepoint);
        assertThat(parsed.flow).isEqualTo(packet.flow);
        assertThat(parsed.payloadBytes).isEqualTo(10);
        return length;
    }

    @ParameterizedTest
    @EnumSource(ExtendedEcn.class)
    void ipv4CarriesItInBit48(ExtendedEcn codepoint) {
        emit("192.0.2.1", "192.0.2.2", codepoint);
        assertThat(bytes.get(6) & 0xff).isEqualTo(codepoint.reFlag() ? 0xc0 : 0x40);
    }

    @ParameterizedTest
    @EnumSource(names = {"FNE", "RE_ECHO", "RECT", "UNUSED", "CANCELLED", "NEGATIVE"})
    @Tag("reecn:5.2:a")
    @Tag("reecn:5.2:b")
    void ipv6CarriesItInAnOptionThatRoutersMaySkipAndChange(ExtendedEcn codepoint) {
        emit("2001:db8::1", "2001:db8::2", codepoint);
        assertThat(bytes.get(6)).isZero();
        assertThat(HexFormat.of().formatHex(bytes.array(), 40, 48))
                .isEqualTo(codepoint.reFlag() ? "11003e0480000000" : "11003e0400000000");
    }

    @Test
    void legacyIpv6HasNoOption() {
        assertThat(emit("2001:db8::1", "2001:db8::2", ExtendedEcn.ECT0)).isEqualTo(58);
    }

    @Test
    void theOptionIsFoundAmongOthersAndNeverBeyondItsHeader() {
        ByteBuffer header =
                ByteBuffer.wrap(HexFormat.of().parseHex("1101" + "05020000" + "00" + "3e0480000000" + "010100"));
        assertThat(CongestionOption.find(header, 0, 16)).isEqualTo(9);
        assertThat(CongestionOption.find(header, 0, 9)).isEqualTo(CongestionOption.NONE);
    }
}
