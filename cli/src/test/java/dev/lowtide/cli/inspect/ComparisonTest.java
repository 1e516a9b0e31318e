package dev.lowtide.cli.inspect;

import static dev.lowtide.cli.inspect.Hex.CE;
import static dev.lowtide.cli.inspect.Hex.ECT0;
import static dev.lowtide.cli.inspect.Hex.ECT1;
import static dev.lowtide.cli.inspect.Hex.NOT_ECT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class ComparisonTest {
    private static final long MILLISECOND = 1_000_000;
    private static final int DROP = -1;

    @TempDir
    Path folder;

    private static String datagram(int from, int ecn, int number) {
        return Hex.ipv4(from, 2, ecn, Hex.UDP, Hex.udp(40000 + from, 9, "ff%08x".formatted(number)));
    }

    /** Of 100 packets, the even ones are ECT(1) and the odd Not-ECT. They take 5 ms, and every tenth 3 ms more. */
    private void cross(IntUnaryOperator fate, long clockOffsetNanos, int translatedSource) throws IOException {
        CaptureFile before = CaptureFile.pcap(CaptureFile.RAW);
        CaptureFile after = CaptureFile.pcap(CaptureFile.ETHERNET);
        for (int number = 0; number < 100; number++) {
            long nanos = 10 * MILLISECOND * number;
            before.record(nanos, datagram(1, entered(number), number));
            if (fate.applyAsInt(number) != DROP) {
                after.record(
                        nanos + clockOffsetNanos + (number % 10 == 0 ? 8 : 5) * MILLISECOND,
                        Hex.MACS + "0800" + datagram(translatedSource, fate.applyAsInt(number), number));
            }
        }
        Files.write(folder.resolve("before"), before.bytes());
        Files.write(folder.resolve("after"), after.bytes());
    }

    private static int entered(int number) {
        return number % 2 == 0 ? ECT1 : NOT_ECT;
    }

    private Outcome compare(String first, String second) {
        return Outcome.of("inspect", folder.resolve(first), folder.resolve(second), "--json");
    }

    @ParameterizedTest
    @CsvSource({"before,after,0,1", "after,before,0,1", "before,after,3600,1", "after,before,3600,7"})
    void neitherOrderNorClocksNorANatChangeTheAccount(String first, String second, long offsetSeconds, int source)
            throws IOException {
        cross(
                number -> number % 10 == 0 ? CE : number % 20 == 5 ? DROP : entered(number),
                offsetSeconds * 1000 * MILLISECOND,
                source);
        Outcome result = compare(first, second);
        JsonNode path = result.json().get("path");
        assertThat(Stream.of("matched", "marked", "dropped", "bleached", "unmatched")
                        .map(key -> path.get(key).asInt()))
                .containsExactly(95, 10, 5, 0, 0);
        assertThat(path.at("/queue_delay_ms/ect1/mean").asDouble()).isEqualTo(0.6);
        assertThat(path.at("/queue_delay_ms/not_ect/max").asDouble(-1)).isZero();
        assertThat(path.at("/delay_ms/not_ect/mean").asDouble()).isEqualTo(5 + 1000.0 * offsetSeconds);
        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({NOT_ECT + ",bleached,bleached", ECT0 + ",remarked,remarked", DROP + ",dropped,ect_dropped"})
    void aPathThatMistreatsEct1IsAFinding(int fate, String key, String code) throws IOException {
        cross(number -> number % 2 == 0 ? fate : NOT_ECT, 0, 1);
        Outcome result = compare("before", "after");
        assertThat(result.json().get("path").get(key).asInt()).isBetween(49, 50);
        assertThat(result.findings()).containsExactly(code);
    }

    @Test
    void packetsFromBeforeOrAfterTheOtherCaptureAreNoDrops() throws IOException {
        cross(number -> number < 20 || number >= 90 ? DROP : entered(number), 0, 1);
        JsonNode path = compare("before", "after").json().get("path");
        assertThat(path.get("dropped").asInt(-1)).isZero();
        assertThat(path.get("unmatched").asInt()).isEqualTo(30);
        assertThat(Outcome.of("inspect", folder.resolve("before"), folder.resolve("after"))
                        .out())
                .contains("30 packets unmatched")
                .containsPattern("ECT\\(1\\) +0 +35 +0 +0 +0 ");
    }

    @Test
    void unrelatedCapturesSaySo() throws IOException {
        cross(number -> DROP, 0, 1);
        assertThat(compare("before", "after").findings()).containsExactly("no_common_packets");
    }
}
