package dev.lowtide.cli.inspect;

import static dev.lowtide.cli.inspect.CaptureFile.ETHERNET;
import static dev.lowtide.cli.inspect.CaptureFile.RAW;
import static dev.lowtide.cli.inspect.Hex.CE;
import static dev.lowtide.cli.inspect.Hex.ECT0;
import static dev.lowtide.cli.inspect.Hex.ECT1;
import static dev.lowtide.cli.inspect.Hex.MACS;
import static dev.lowtide.cli.inspect.Hex.NOT_ECT;
import static dev.lowtide.cli.inspect.Hex.UDP;
import static dev.lowtide.cli.inspect.Hex.datagram;
import static dev.lowtide.cli.inspect.Hex.ipv4;
import static dev.lowtide.cli.inspect.Hex.ipv6;
import static dev.lowtide.cli.inspect.Hex.udp;
import static dev.lowtide.cli.inspect.Hex.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class LayersTest {
    @TempDir
    Path folder;

    record Link(int type, String header) {}

    static List<Link> links(int version) {
        String type = Hex.etherType(version);
        String ppp = version == 4 ? "0021" : "0057";
        String pppoe = "11000001 %04x".formatted(2 + Hex.length(datagram(version, 0))) + ppp;
        return List.of(
                new Link(ETHERNET, MACS + type),
                new Link(ETHERNET, MACS + "8100 0007" + type),
                new Link(ETHERNET, MACS + "88a8 0007 8100 0008" + type),
                new Link(ETHERNET, MACS + "8100 0007 8864" + pppoe),
                new Link(ETHERNET, MACS + "8847 00010040 00011140"),
                new Link(ETHERNET, MACS + "0100 aaaa03000000" + type),
                new Link(113, "0000 0001 0006 0200000000010000" + type),
                new Link(276, type + "0000 00000002 0001 00 06 0200000000010000"),
                new Link(0, version == 4 ? "02000000" : "1e000000"),
                new Link(0, version == 4 ? "00000002" : "0000001c"),
                new Link(108, version == 4 ? "00000002" : "00000018"),
                new Link(9, "ff03" + ppp),
                new Link(9, "ff03 0281 00011140"),
                new Link(51, pppoe),
                new Link(104, "0f00" + type),
                new Link(RAW, ""),
                new Link(version == 4 ? 228 : 229, ""));
    }

    /** An outer protocol with all that lies between the two IP headers. */
    record Carrier(String name, int protocol, UnaryOperator<String> wrap) {}

    static List<Carrier> carriers(int version) {
        String type = Hex.etherType(version);
        return List.of(
                new Carrier("ip_in_ip", version == 4 ? 4 : 41, inner -> inner),
                new Carrier("gre", 47, inner -> "0000" + type + inner),
                new Carrier("gre", 47, inner -> "b000 6558" + zeros(12) + MACS + type + inner),
                new Carrier("vxlan", UDP, inner -> udp(50000, 4789, "08000000 00000100" + MACS + type + inner)),
                new Carrier(
                        "geneve",
                        UDP,
                        inner -> udp(50000, 6081, "0200 6558 00000100 ff000101 00000000" + MACS + type + inner)),
                new Carrier("geneve", UDP, inner -> udp(50000, 6081, "0000" + type + "00000100" + inner)));
    }

    @Test
    void everyLinkLayerGivesWhatTsharkGives() throws IOException {
        CaptureFile file = new CaptureFile().section(ByteOrder.LITTLE_ENDIAN);
        int count = 0;
        for (int version : List.of(4, 6)) {
            for (Link link : links(version)) {
                file.describeInterface(link.type(), 6)
                        .enhancedPacket(count, count, link.header() + datagram(version, count++ % 4));
            }
        }
        file.enhancedPacket(0, 0, MACS + "88e5 0000 00000001 0800" + datagram(4, CE) + zeros(16))
                .enhancedPacket(0, 0, MACS + "0806 0001080006040001" + zeros(20));
        Outcome result = Outcome.inspect(folder, file);
        assertThat(result.counts()).isEqualTo(Tshark.counts(folder.resolve("capture")));
        assertThat(result.json().get("not_ip_packets").asInt()).isOne();
        assertThat(result.flowFrom("192.0.2.1").get("packets").asInt()).isEqualTo(count / 2 + 1);
        assertThat(result.flowFrom("2001:db8::1").get("packets").asInt()).isEqualTo(count / 2);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 6})
    void tunnelsShowInnerAndOuterSideBySide(int version) throws IOException {
        for (Carrier carrier : carriers(version)) {
            String content = carrier.wrap().apply(datagram(version, ECT1));
            Outcome result = Outcome.inspect(
                    folder,
                    CaptureFile.pcap(
                            RAW,
                            ipv4(8, 9, ECT1, carrier.protocol(), content),
                            ipv6(8, 9, CE, carrier.protocol(), content)));
            JsonNode flow = result.json().at("/flows/0");
            assertThat(result.counts()).containsExactly(2L, 0L, 1L, 0L, 1L);
            assertThat(flow.get("dst_port").asInt()).isEqualTo(9);
            assertThat(flow.at("/ecn/ect1").asInt()).isEqualTo(2);
            assertThat(flow.at("/tunnel/type").asString()).isEqualTo(carrier.name());
            assertThat(flow.at("/tunnel/inner_to_outer/ect1/ce").asInt()).isOne();
            assertThat(result.findings()).isEmpty();
        }
    }

    @Test
    void tsharkFindsTheSameInnerPacketsInTheseTunnels() throws IOException {
        String[] frames = Stream.of(4, 6)
                .flatMap(version -> carriers(version).stream()
                        .map(carrier -> ipv4(
                                8, 9, CE, carrier.protocol(), carrier.wrap().apply(datagram(version, ECT1)))))
                .toArray(String[]::new);
        Outcome result = Outcome.inspect(folder, CaptureFile.pcap(RAW, frames));
        assertThat(Tshark.fields(folder.resolve("capture"), "udp.dstport == 9 && ipv6.tclass.ecn == 1", "frame.number"))
                .hasSize(frames.length / 2)
                .hasSize(result.flowFrom("2001:db8::1").at("/ecn/ect1").asInt());
    }

    @ParameterizedTest
    @CsvSource({
        "1,0,tunnel_does_not_copy_ecn",
        "1,2,tunnel_does_not_copy_ecn",
        "3,2,tunnel_does_not_copy_ecn",
        "0,3,tunnel_invalid_ecn"
    })
    void aTunnelThatBreaksRfc6040IsAFinding(int inner, int outer, String code) throws IOException {
        Outcome result = Outcome.inspect(folder, CaptureFile.pcap(RAW, ipv4(8, 9, outer, 4, datagram(4, inner))));
        assertThat(result.findings()).containsExactly(code);
        assertThat(result.out()).contains("RFC 6040");
    }

    @Test
    void headersQuotedInIcmpAreNoPackets() throws IOException {
        Outcome result = Outcome.inspect(
                folder,
                CaptureFile.pcap(
                        RAW,
                        ipv4(2, 1, NOT_ECT, 1, "0b000000 00000000" + datagram(4, CE)),
                        ipv6(2, 1, NOT_ECT, 58, "03000000 00000000" + datagram(6, CE))));
        assertThat(result.counts()).containsExactly(2L, 2L, 0L, 0L, 0L);
        assertThat(result.json().get("flows").findValuesAsString("protocol")).containsExactly("icmpv6", "icmp");
    }

    @Test
    void fragmentsJoinTheirFlowBehindExtensionHeaders() throws IOException {
        String options = "3c00 010400000000" + "2c00 010400000000";
        Outcome result = Outcome.inspect(
                folder,
                CaptureFile.pcap(
                        RAW,
                        ipv6(1, 2, ECT1, 0, options + "1100 0001 00000007" + udp(40000, 9, zeros(8))),
                        ipv6(1, 2, CE, 0, options + "1100 0010 00000007" + "ffffffff"),
                        ipv4(1, 2, ECT1, UDP, udp(40000, 9, zeros(8))).replace("00004000", "00072000"),
                        ipv4(1, 2, CE, UDP, "ffffffff").replace("00004000", "00070002")));
        assertThat(result.json().get("flows")).hasSize(2).allSatisfy(flow -> {
            assertThat(flow.get("dst_port").asInt()).isEqualTo(9);
            assertThat(flow.at("/ecn/ce").asInt()).isOne();
        });
    }

    @Test
    void anOffloadedPacketTakesItsLengthFromTheRecord() throws IOException {
        String segment = Hex.tcp(40000, 80, 1, 1, 0x10, "");
        Outcome result = Outcome.inspect(
                folder,
                CaptureFile.pcap(RAW, ByteOrder.BIG_ENDIAN, true, 96)
                        .record(0, ipv4(1, 2, ECT0, Hex.TCP, segment).replace("45020028", "45020000") + zeros(80_000))
                        .record(0, ipv6(1, 2, ECT0, Hex.TCP, "") + segment + zeros(80_000)));
        assertThat(result.json().get("flows").findValuesAsString("bytes")).containsExactly("80060", "80040");
        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 24, 42})
    void aSnapshotThatCutsTheHeadersStillGivesTheCodepoints(int snapshotBytes) throws IOException {
        Outcome result = Outcome.inspect(
                folder,
                CaptureFile.pcap(RAW, ByteOrder.BIG_ENDIAN, true, snapshotBytes)
                        .record(0, datagram(4, ECT1))
                        .record(0, datagram(6, CE)));
        assertThat(result.counts()).containsExactly(2L, 0L, 1L, 0L, 1L);
        assertThat(result.findings()).containsExactly("unreadable_packets");
    }
}
