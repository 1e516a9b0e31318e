package dev.lowtide.udp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.SeededRandom;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The bytes follow the packed structures of udp_prague's pkt_format.h. */
class UdpMessageTest {
    private static UdpMessage roundTrip(String hex) {
        byte[] bytes = HexFormat.of().parseHex("ee" + hex.replace(" ", ""));
        UdpMessage message = new UdpMessage();
        for (int length = 0; length < bytes.length - 1; length++) {
            if (message.parse(bytes, 1, length)) {
                assertThat(message.kind)
                        .as("only a report's totals are optional")
                        .isEqualTo(MessageKind.REPORT);
                assertThat(message.hasTotals).isFalse();
            }
        }
        assertThat(message.parse(bytes, 1, bytes.length - 1)).isTrue();
        byte[] again = new byte[bytes.length];
        again[0] = bytes[0];
        assertThat(message.emit(again, 1)).isEqualTo(bytes.length - 1);
        assertThat(again).isEqualTo(bytes);
        return message;
    }

    @Test
    void dataHasTwoTimestampsAndThenItsNumber() {
        UdpMessage m = roundTrip("01 00000102 fffffffe 00000007");
        assertThat(List.of(m.kind, m.timestamp, m.echo, m.sequence)).isEqualTo(List.of(MessageKind.DATA, 258, -2, 7));
    }

    @Test
    void aFrameAddsItsNumberOffsetAndSize() {
        UdpMessage m = roundTrip("02 00000001 00000002 00000003 00000004 00000578 00002710");
        assertThat(List.of(m.sequence, m.frameNumber, m.frameOffset, m.frameBytes))
                .containsExactly(3, 4, 1400, 10_000);
    }

    @Test
    void anAckBeginsWithThePacketsNumber() {
        UdpMessage m = roundTrip("11 00000009 00000001 00000002 00000008 00000003 00000001 01");
        assertThat(List.of(m.sequence, m.timestamp, m.echo, m.receivedPackets, m.markedPackets, m.lostPackets))
                .containsExactly(9, 1, 2, 8, 3, 1);
        assertThat(m.ecnError).isTrue();
    }

    @Test
    void aReportHasOneEntryForEachPacket() {
        UdpMessage m = roundTrip("12 00000005 0003 a018 0000 e001");
        assertThat(List.of(m.sequence, m.entries)).containsExactly(5, 3);
        assertThat(Report.ecn(m.entry(0))).isEqualTo(Ecn.ECT1);
        assertThat(Report.ageNanos(m.entry(0))).isEqualTo(24 * 1_024_000);
        assertThat(Report.received(m.entry(1))).isFalse();
        assertThat(m.entry(2)).isEqualTo(Report.of(Ecn.CE, 600_000));
        assertThat(roundTrip("12 00000005 0001 a000 00000005 00000002 00000000").markedPackets)
                .isEqualTo(2);
    }

    @Test
    void aGreatAgeSaturates() {
        assertThat(Report.of(Ecn.ECT1, 60_000_000_000L)).isEqualTo(0xbfff);
    }

    @Test
    void noiseNeverClaimsMoreBytesThanItHas() {
        SeededRandom random = new SeededRandom(1);
        UdpMessage message = new UdpMessage();
        int accepted = 0;
        for (int round = 0; round < 50_000; round++) {
            byte[] bytes = new byte[(int) random.below(40)];
            for (int at = 0; at < bytes.length; at++) {
                bytes[at] = (byte) (random.chance(0.5) ? 0 : random.below(20));
            }
            if (message.parse(bytes, 0, bytes.length)) {
                accepted++;
                assertThat(message.bytes()).isLessThanOrEqualTo(bytes.length);
            }
        }
        assertThat(accepted).isPositive();
    }
}
