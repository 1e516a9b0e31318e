package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs Jazzer on each target: briefly and seeded, or for {@code fuzz.seconds} with a corpus that is kept. */
class FuzzTest {
    private static final int SECONDS = Integer.getInteger("fuzz.seconds", 0);

    @TempDir
    Path temporary;

    @Test
    void captures() throws IOException {
        List<byte[]> seeds = new ArrayList<>(List.of(
                CaptureFormatsTest.sections().bytes(),
                CaptureFile.gzip(CaptureFormatsTest.sections().bytes())));
        LayersTest.links(4)
                .forEach(link -> seeds.add(CaptureFile.pcap(link.type(), link.header() + Hex.datagram(4, 1))
                        .bytes()));
        seeds.add(CaptureFile.pcap(CaptureFile.RAW, packets().toArray(String[]::new))
                .bytes());
        seeds.add(CaptureFile.pcap(
                        CaptureFile.RAW,
                        messages().stream()
                                .map(message -> message.startsWith("0")
                                        ? Hex.ipv4(1, 2, 3, Hex.UDP, Hex.udp(1, 2, message))
                                        : Hex.ipv4(2, 1, 0, Hex.UDP, Hex.udp(2, 1, message)))
                                .toArray(String[]::new))
                .bytes());
        for (Dialogue dialogue : List.of(Dialogue.accurate(), Dialogue.classic())) {
            seeds.add(dialogue.data(1, 5, 2)
                    .ack(6, TcpFeedbackTest.option("ae0b", 1000, 1000))
                    .data(3, 5, 2)
                    .ack(7, "050a 00000001 00000002")
                    .file
                    .bytes());
        }
        fuzz(CaptureFuzzTarget.class, 3000, seeds);
    }

    @Test
    void ipAndTcp() throws IOException {
        fuzz(PacketFuzzTarget.class, 50_000, packets().stream().map(Hex::bytes).toList());
    }

    @Test
    void udpPrague() throws IOException {
        List<String> seeds = new ArrayList<>(messages());
        seeds.add(messages().stream()
                .map(message -> "%02x".formatted(Hex.length(message)) + message)
                .collect(Collectors.joining()));
        fuzz(UdpFuzzTarget.class, 20_000, seeds.stream().map(Hex::bytes).toList());
    }

    private static List<String> packets() {
        String options = "020405b4 030307 0402 080a0000000100000002" + TcpFeedbackTest.option("fe0dacc1", 1, 2);
        List<String> packets = new ArrayList<>(List.of(
                Hex.ipv4(1, 2, 1, Hex.TCP, Hex.tcp(1, 2, 3, 4, 0x1c2, options)),
                Hex.ipv6(
                        1,
                        2,
                        1,
                        0,
                        "2c00 3e0480000000 0600 0001 00000007" + Hex.tcp(1, 2, 3, 4, 0x10, "050a 00000001 00000002"))));
        LayersTest.carriers(6)
                .forEach(carrier -> packets.add(
                        Hex.ipv4(8, 9, 1, carrier.protocol(), carrier.wrap().apply(Hex.datagram(6, 1)))));
        return packets;
    }

    /** Data with a request, a frame, an ACK with a request, a report, and a ping. */
    private static List<String> messages() {
        String request = "4c547231 00 00 00 04b0 0000 00000000 000003e8";
        return List.of(
                "01 00000001 00000000 00000001" + request,
                "02 00000002 00000000 00000002 00000001 00000000 00000019",
                "11 00000001 00000005 00000001 00000001 00000001 00000000 00" + request,
                "12 00000001 0002 e001 0000",
                "20 4c547031 00000001 01 00000000");
    }

    private void fuzz(Class<?> target, int runs, List<byte[]> seeds) throws IOException {
        Path folder = SECONDS == 0
                ? temporary
                : Path.of(System.getProperty("lowtide.root"), "target", "fuzz", target.getSimpleName());
        Path corpus = Files.createDirectories(folder.resolve("corpus"));
        for (int index = 0; index < seeds.size(); index++) {
            Files.write(corpus.resolve("seed" + index), seeds.get(index));
        }
        Outcome result = Outcome.ofJava(
                folder,
                ProcessBuilder.Redirect.PIPE,
                "-Xmx256m",
                "-ea",
                "-XX:+EnableDynamicAgentLoading",
                "-XX:TieredStopAtLevel=" + (SECONDS == 0 ? 1 : 4),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + target.getName(),
                "--instrumentation_includes=dev.lowtide.**",
                "--custom_hook_includes=dev.lowtide.**",
                "-timeout=30",
                "-seed=" + (SECONDS == 0 ? 1 : 0),
                SECONDS == 0 ? "-runs=" + runs : "-max_total_time=" + SECONDS,
                corpus.toString());
        assertThat(result.status()).as("%s%s", result.out(), result.err()).isZero();
        assertThat(result.err()).contains("Instrumented dev.lowtide.").containsPattern("NEW +cov: \\d+");
        result.err()
                .lines()
                .filter(line -> line.contains("DONE"))
                .forEach(line -> System.out.println(target.getSimpleName() + " " + line));
    }
}
