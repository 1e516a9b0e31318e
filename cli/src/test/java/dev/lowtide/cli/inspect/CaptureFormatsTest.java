package dev.lowtide.cli.inspect;

import static dev.lowtide.cli.inspect.CaptureFile.ETHERNET;
import static dev.lowtide.cli.inspect.CaptureFile.RAW;
import static dev.lowtide.cli.inspect.Hex.CE;
import static dev.lowtide.cli.inspect.Hex.ECT0;
import static dev.lowtide.cli.inspect.Hex.ECT1;
import static dev.lowtide.cli.inspect.Hex.datagram;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.capture.audit.Audit;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.file.CaptureReader;
import dev.lowtide.cli.Main;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

class CaptureFormatsTest {
    @TempDir
    Path folder;

    static CaptureFile sections() {
        return new CaptureFile()
                .section(LITTLE_ENDIAN)
                .describeInterface(ETHERNET, 6)
                .describeInterface(RAW, 9)
                .enhancedPacket(1, 10_000_000_000L, datagram(4, ECT1))
                .block(4, "00000000")
                .enhancedPacket(0, 11_000_000, Hex.MACS + "86dd" + datagram(6, CE))
                .section(BIG_ENDIAN)
                .describeInterface(RAW, 0x80 | 10)
                .block(3, datagram(4, ECT0), 48)
                .block(2, datagram(4, CE), 0, 0, 12 * 1024, 48, 48)
                .enhancedPacket(0, 12 * 1024 + 512, datagram(6, ECT1));
    }

    private static CaptureFile ten() {
        return CaptureFile.pcap(RAW, Collections.nCopies(10, datagram(4, ECT1)).toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource({"true,true", "true,false", "false,true", "false,false"})
    void pcapReadsAlikeInEitherByteOrderAndResolution(boolean bigEndian, boolean nanoseconds) throws IOException {
        Outcome result = Outcome.inspect(
                folder,
                CaptureFile.pcap(RAW, bigEndian ? BIG_ENDIAN : LITTLE_ENDIAN, nanoseconds, 65535)
                        .record(1_250_000_000, datagram(4, ECT1))
                        .record(2_000_001_000, datagram(6, CE)));
        assertThat(result.counts()).containsExactly(2L, 0L, 1L, 0L, 1L);
        assertThat(result.json().get("duration_s").asDouble()).isEqualTo(0.750001);
    }

    @Test
    void eachSectionOfPcapngHasItsOwnOrderInterfacesAndClocks() throws IOException {
        Outcome result = Outcome.inspect(folder, sections());
        assertThat(result.counts())
                .containsExactly(5L, 0L, 2L, 1L, 2L)
                .isEqualTo(Tshark.counts(folder.resolve("capture")));
        assertThat(result.json().get("duration_s").asDouble()).isEqualTo(2.5);
    }

    @Test
    void gzipInSeveralMembersComesThroughStandardInput() throws IOException {
        byte[] plain = sections().bytes();
        Path file = Files.write(folder.resolve("in.txt"), CaptureFile.gzip(Arrays.copyOf(plain, 100)));
        Files.write(file, CaptureFile.gzip(Arrays.copyOfRange(plain, 100, plain.length)), StandardOpenOption.APPEND);
        Outcome piped = Outcome.ofJava(
                folder, ProcessBuilder.Redirect.from(file.toFile()), Main.class.getName(), "inspect", "-", "--json");
        assertThat(piped.json()).isEqualTo(Outcome.inspect(folder, plain).json());
    }

    @Test
    void everyCutGivesTheWholePacketsBeforeIt() throws IOException {
        byte[] whole = ten().bytes();
        int recordBytes = 16 + 48;
        for (int length = 24; length <= whole.length; length++) {
            Inspection result = Audit.of(CaptureReader.open(new ByteArrayInputStream(whole, 0, length), "cut"), false);
            assertThat(result.packets()).isEqualTo((length - 24) / recordBytes);
            assertThat(result.cutOff()).isEqualTo((length - 24) % recordBytes != 0);
        }
    }

    @Test
    void aCaptureThatIsCutOffGivesResultsAndAWarning() throws IOException {
        for (byte[] whole : List.of(ten().bytes(), sections().bytes(), CaptureFile.gzip(ten().bytes()))) {
            Outcome result = Outcome.inspect(folder, Arrays.copyOf(whole, whole.length - 13));
            assertThat(result.json().get("packets").asInt()).isBetween(4, 9);
            assertThat(result.findings()).containsExactly("capture_cut_off");
            assertThat(result.err()).contains("warning", "cut off");
        }
    }

    static Stream<Arguments> refusals() {
        return Stream.of(
                Arguments.of(new byte[0], "empty"),
                Arguments.of("time,ecn\n".getBytes(StandardCharsets.UTF_8), "not a capture"),
                Arguments.of(Hex.bytes("28b52ffd0000"), "zstd -dc"),
                Arguments.of(Hex.bytes("1f8b00"), "gzip header is damaged"),
                Arguments.of(Hex.bytes("d4c3b2a10200"), "ends within the pcap header"),
                Arguments.of(ten().words(0, 0, -1, -1).bytes(), "byte 664 claims 4294967295 bytes"),
                Arguments.of(sections().words(6, 0x7ffffffc, 0).bytes(), "claims 2147483644 bytes"),
                Arguments.of(sections().words(6, 0, 0).bytes(), "claims only 0 bytes"),
                Arguments.of(sections().words(4, 12, 16).bytes(), "different lengths"),
                Arguments.of(sections().block(6, "", 0, 0, 0, 99, 99).bytes(), "shorter than the packet"),
                Arguments.of(sections().enhancedPacket(1, 0, "00").bytes(), "names interface 1"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("refusals")
    void whatIsNoSoundCaptureIsRefusedInOneLine(byte[] content, String cause) throws IOException {
        Outcome result = Outcome.inspect(folder, content);
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err())
                .hasLineCount(1)
                .contains(folder.resolve("capture").toString(), cause);
    }

    @Test
    void badUsageIsRefusedAndLeavesTheCaptureAlone() throws IOException {
        Path file = Files.write(folder.resolve("a.pcap"), ten().bytes());
        for (Outcome result : List.of(
                Outcome.of("inspect", folder),
                Outcome.of("inspect", folder.resolve("missing")),
                Outcome.of("inspect", "-", "-"),
                Outcome.of("inspect", file, "--top", 0),
                Outcome.of("inspect", file, "--domain", "conex"),
                Outcome.of("inspect", file, "--report", file))) {
            assertThat(result.status()).as(result.err()).isEqualTo(2);
            assertThat(result.err()).hasLineCount(1);
        }
        assertThat(file).hasBinaryContent(ten().bytes());
    }

    @Test
    void anUnknownLinkTypeIsNamedAndCountedBesideKnownOnes() throws IOException {
        Outcome result = Outcome.inspect(
                folder,
                sections()
                        .describeInterface(189, 6)
                        .enhancedPacket(1, 0, "4501")
                        .enhancedPacket(1, 0, "00"));
        assertThat(result.counts()).containsExactly(7L, 0L, 2L, 1L, 2L);
        assertThat(result.json().at("/unknown_link_types/189").asInt()).isEqualTo(2);
        assertThat(result.err()).contains("2 packets", "189 (USB_LINUX)");
    }

    @Test
    void aCaptureWithoutPacketsIsNoError() throws IOException {
        assertThat(Outcome.inspect(folder, CaptureFile.pcap(RAW)).counts()).containsOnly(0L);
        assertThat(Outcome.of("inspect", folder.resolve("capture"), "--report", folder.resolve("a.html"))
                        .out())
                .startsWith("0 packets");
    }

    @Test
    void aMillionFlowsFitASmallHeapAndTheOutputSaysWhatWasSummarised() throws IOException {
        Path file =
                Files.write(folder.resolve("many.pcap"), CaptureFile.pcap(RAW).bytes());
        byte[] syn = record(Hex.ipv4(1, 2, ECT1, Hex.TCP, Hex.tcp(1000, 80, 0, 0, 0x1c2, "")));
        byte[] large = record(datagram(4, CE));
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file, StandardOpenOption.APPEND))) {
            for (int flow = 0; flow < 1_000_000; flow++) {
                ByteBuffer.wrap(syn).putInt(16 + 12, 0x0a000000 + flow);
                out.write(syn);
                out.write(large, 0, flow % 1000 == 0 ? large.length : 0);
            }
        }
        JsonNode result = Outcome.ofJava(
                        folder,
                        ProcessBuilder.Redirect.PIPE,
                        "-Xmx128m",
                        Main.class.getName(),
                        "inspect",
                        file.toString(),
                        "--json")
                .json();
        assertThat(result.at("/ecn/ect1").asInt()).isEqualTo(1_000_000);
        assertThat(result.at("/flows/0/packets").asInt()).isEqualTo(1000);
        assertThat(result.get("flows").size()).isLessThanOrEqualTo(Audit.MAX_CONVERSATIONS);
        assertThat(result.get("flows").size() + result.at("/summarised/flows").asInt())
                .isEqualTo(1_000_001);
        assertThat(result.at("/findings/0/code").asString()).isEqualTo("flows_summarised");
    }

    private static byte[] record(String frame) {
        byte[] file = CaptureFile.pcap(RAW, frame).bytes();
        return Arrays.copyOfRange(file, 24, file.length);
    }
}
