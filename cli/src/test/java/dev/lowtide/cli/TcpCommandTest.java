package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.SystemProgram;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** {@code tcp} and {@code emulate} as a user runs them. */
class TcpCommandTest {
    /** Two of our ends, each in a namespace that forwards, and {@code link} in this one. */
    private static final String TWO_ENDS = """
            lowtide() { exec "$JAVA" -XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED dev.lowtide.cli.Main "$@"; }
            await() { for _ in {1..600}; do "$@" && return; sleep 0.1; done; return 1; }
            side() {
                ip link add "$1" type veth peer name wire netns "$2"
                ip link set "$1" up
                nsenter --net="$2" sh -ec "echo 1 >/proc/sys/net/ipv4/ip_forward; ip link set wire up
                    ip address add 198.51.100.$3/24 dev wire; ip route add 192.0.2.$4 via 198.51.100.$4"
            }
            export -f lowtide
            side near "$CLIENT" 1 2
            side far "$SERVER" 2 1
            lowtide link near far --rate 20Mbit --rtt 10ms --summary link.json >link.log 2>&1 &
            link=$!
            nsenter --net="$SERVER" bash -c 'lowtide tcp listen 5000 --tun t0 --address 192.0.2.2 --summary server.json' \\
                </dev/null >arrived 2>server.log &
            server=$!
            await grep -q listening server.log
            await nsenter --net="$CLIENT" ping -q -c 1 -W 0.2 198.51.100.2 >/dev/null
            nsenter --net="$CLIENT" bash -c 'lowtide tcp connect 192.0.2.2 5000 --tun t0 --address 192.0.2.1 --timeout 60s \\
                --summary client.json --pcap client.pcap --snaplen 128' <data
            wait $server
            kill $link
            wait $link || true
            """;

    /** The link counts only marks on data. The FIN and the last ACK may be marked too. */
    private static final int CONTROL_PACKETS = 2;

    @TempDir
    Path folder;

    @Test
    void tsharkReadsAccurateEcnBetweenTwoEndsAndEveryMarkIsFedBack() throws Exception {
        SystemProgram tshark = new SystemProgram("tshark", "tshark");
        Assumptions.assumeTrue(tshark.find().isPresent(), "needs tshark");
        byte[] data = new byte[4_000_000];
        new SplittableRandom(1).nextBytes(data);
        Files.write(folder.resolve("data"), data);
        runTwoEnds();
        assertThat(Files.readAllBytes(folder.resolve("arrived"))).isEqualTo(data);

        List<List<String>> rows = tshark.run(
                        "",
                        "-r",
                        folder.resolve("client.pcap").toString(),
                        "-T",
                        "fields",
                        "-e",
                        "ip.src",
                        "-e",
                        "tcp.flags",
                        "-e",
                        "tcp.options.acc_ecn.ee0b",
                        "-e",
                        "tcp.options.acc_ecn.eceb",
                        "-e",
                        "tcp.options.acc_ecn.ee1b",
                        "-e",
                        "tcp.flags.ace",
                        "-e",
                        "ip.dsfield.ecn",
                        "-e",
                        "tcp.len")
                .lines()
                .filter(line -> line.startsWith("192."))
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
        List<List<String>> answers =
                rows.stream().filter(row -> row.getFirst().equals("192.0.2.2")).toList();
        // AccECN §3.1.1 and §3.2.1: AE, CWR and ECE ask; CWR alone answers a Not-ECT SYN; the counters start at 1, 0,
        // 1.
        assertThat(rows.getFirst().get(1)).isEqualTo("0x01c2");
        assertThat(answers.getFirst().subList(1, 5)).containsExactly("0x0092", "1", "0", "1");

        JsonNode bottleneck = json("link.json").get("flows").get(0);
        JsonNode client = json("client.json");
        long marks = bottleneck.get("marked").asLong();
        assertThat(marks).isPositive();
        assertThat(client.get("feedback").asString()).isEqualTo("accecn");
        assertThat(client.get("ecn_fault").isNull()).isTrue();

        // The sender sets a few marks itself, to check the receiver.
        long own = client.get("flows").get(0).get("ecn").get("ce").asLong();
        long countedByTshark = 0;
        int ace = 5;
        for (List<String> answer : answers.subList(1, answers.size())) {
            int now = Integer.decode(answer.get(1)) >> 6 & 7;
            countedByTshark += (now - ace) & 7;
            ace = now;
        }
        long atReceiver = json("server.json").get("flows").get(1).get("marked").asLong();
        // A duplicate's mark is not fed back. There is none unless the machine stalls for a whole timeout.
        long repeated = client.get("flows").get(0).get("total_retransmissions").asLong();
        assertThat(countedByTshark).isBetween(marks + own - repeated, atReceiver);
        assertThat(atReceiver - own).isBetween(marks, marks + CONTROL_PACKETS);
        assertThat(client.get("flows").get(0).get("marked").asLong()).isBetween(marks - repeated, atReceiver);
        long ceBytes = answers.stream()
                .map(row -> row.get(3))
                .filter(field -> !field.isEmpty())
                .mapToLong(Long::parseLong)
                .max()
                .orElseThrow();
        assertThat(Math.ceilDiv(ceBytes, 1448)).isBetween(marks + own - repeated, marks + own);
    }

    private void runTwoEnds() throws IOException, InterruptedException {
        try (NetworkNamespace middle = namespace();
                NetworkNamespace client = namespace();
                NetworkNamespace server = namespace()) {
            ProcessBuilder script = new ProcessBuilder("bash", "-ec", TWO_ENDS)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("log").toFile());
            script.environment()
                    .putAll(Map.of(
                            "JAVA",
                                    Path.of(System.getProperty("java.home"), "bin", "java")
                                            .toString(),
                            "CLASSPATH",
                                    System.getProperty("jdk.module.path", "") + ":"
                                            + System.getProperty("java.class.path"),
                            "CLIENT", client.path().toString(),
                            "SERVER", server.path().toString()));
            Process process = middle.call(script::start);
            try {
                assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
                assertThat(process.exitValue())
                        .as(Files.readString(folder.resolve("log")))
                        .isZero();
            } finally {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
            }
        }
    }

    private static NetworkNamespace namespace() {
        try {
            return new NetworkNamespace();
        } catch (LinuxException e) {
            return Assumptions.abort(String.valueOf(e.getMessage()));
        }
    }

    private JsonNode json(String name) {
        return new JsonMapper().readTree(folder.resolve(name));
    }

    @Test
    void emulatePrintsItsResultsWithTheSimulators() {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        try (NetworkNamespace namespace = namespace()) {
            int status = namespace.call(() -> Main.run(
                    new PrintWriter(out),
                    new PrintWriter(err),
                    "emulate",
                    "--duration",
                    "500ms",
                    "--rate",
                    "10Mbit",
                    "--json"));
            assertThat(status).as(err.toString()).isZero();
        }
        StringWriter alone = new StringWriter();
        Main.run(
                new PrintWriter(alone),
                new PrintWriter(err),
                "sim",
                "--duration",
                "500ms",
                "--rate",
                "10Mbit",
                "--json");
        JsonNode emulated = new JsonMapper().readTree(out.toString());
        JsonNode simulated = new JsonMapper().readTree(alone.toString());
        assertThat(emulated.get("simulated")).isEqualTo(simulated);
        assertThat(emulated.propertyNames()).containsAll(simulated.propertyNames());
        assertThat(emulated.get("self_check").get("packets").asLong()).isPositive();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            listen 0 | PORT
            listen 80 --address 192.0.2 | --address: '192.0.2' is no IP address
            listen 80 --address 127.0.0.1 | --address: 127.0.0.1 is no address
            connect 2001:db8::1 80 | both be IPv4
            connect 192.0.2.2 80 | HOST: 192.0.2.2 cannot be reached
            listen 80 --flow udp | --flow: TCP needs a congestion control
            listen 80 --flow cubic,rtt=5ms | --flow: rtt: it applies to a scenario
            listen 80 --flow cubik | cubic
            listen 80 --domain l4s --flow cubic,feedback=re-ecn | different meanings
            listen 80 --buffer 1 | --buffer
            listen 80 --summary - | standard output carries
            listen 80 --tun sixteen-letters! | cannot name an interface
            """)
    void badInputIsRefusedInOneLine(String words, String message) {
        List<String> given = List.of(words.split(" "));
        String[] arguments = Stream.of(
                        List.of("tcp", given.getFirst(), "--tun", "t0", "--address", "192.0.2.2"),
                        given.subList(1, given.size()))
                .flatMap(List::stream)
                .toArray(String[]::new);
        StringWriter err = new StringWriter();
        try (NetworkNamespace namespace = namespace()) {
            assertThat(namespace.call(
                            () -> Main.run(new PrintWriter(new StringWriter()), new PrintWriter(err), arguments)))
                    .isEqualTo(2);
        }
        assertThat(err.toString()).contains(message).hasLineCount(1);
    }
}
