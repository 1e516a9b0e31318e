package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** {@code serve}, {@code send} and {@code probe} on real sockets. Bounds are wide, since machines are noisy. */
class UdpCommandsTest {
    private static final String LISTENING = "await grep -q listening serve.log\n";

    @TempDir
    Path folder;

    @Test
    void serveTakesClientsOfEveryKindAtOnceAndOnlyOnLoopback() throws Exception {
        NamespaceScript lab = new NamespaceScript(folder);
        lab.run("""
                lowtide serve --json >serve.json 2>serve.log &
                server=$!
                """ + LISTENING + """
                ss -Hlun >sockets
                send() { lowtide send --rate 2Mbit --duration 2s "$@"; }
                send 127.0.0.1 --json >bulk.json & clients=$!
                send ::1 --reverse --video --rfc8888 --json >video.json & clients+=" $!"
                send 127.0.0.1 --rfc8888 --cc cubic >lines & clients+=" $!"
                for client in $clients; do wait $client; done
                kill $server; wait $server || true
                """);
        assertThat(lab.text("sockets")).hasLineCount(2).contains("127.0.0.1:8080", "[::1]:8080");
        for (String file : List.of("bulk.json", "video.json")) {
            JsonNode flow = lab.json(file).at("/flows/0");
            assertThat(flow.get("goodput_mbps").asDouble()).as(file).isBetween(0.3, 2.2);
            assertThat(flow.get("lost").asLong()).isZero();
        }
        assertThat(lab.text("lines")).hasLineCount(4).contains("Mbit/s", "RTT ms", "marked", "lost", "in all");
        assertThat(lab.json("serve.json").get("flows").findValues("packets"))
                .hasSize(3)
                .contains(lab.json("bulk.json").at("/flows/0/packets"));
    }

    @Test
    void throughABottleneckEveryMarkIsFedBackAndTheProbeNamesIt() throws Exception {
        NamespaceScript lab = new NamespaceScript(folder);
        lab.run("""
                lowtide serve --bind :: 2>serve.log >/dev/null &
                """ + LISTENING + """
                lowtide shell --rate 5Mbit --summary link.json -- sh -c 'lowtide send $LOWTIDE_HOST6 -t 2s --json >send.json'
                lowtide shell --bleach -- sh -c 'lowtide probe $LOWTIDE_HOST >bleached'
                lowtide shell --rate 10Mbit --aqm 'dualpi2 target 30ms' -- sh -c 'lowtide probe $LOWTIDE_HOST --json >probe.json'
                """);
        assertThat(lab.json("send.json").at("/flows/0/marked").asLong())
                .isPositive()
                .isEqualTo(lab.json("link.json").at("/links/0/queues/0/marked").asLong());
        assertThat(lab.text("bleached")).startsWith("bleached: ").containsPattern("ECT\\(1\\) +bleached .* bleached");
        JsonNode probe = lab.json("probe.json");
        assertThat(probe.get("verdict").asString()).as(probe::toString).isEqualTo("l4s");
        assertThat(probe.get("codepoints").findValues("outcome"))
                .hasSize(10)
                .allMatch(outcome -> outcome.asString().equals("passed"));
    }

    @Test
    void withNoResponderEachSaysSoAndATakenPortIsRefused() throws Exception {
        NamespaceScript lab = new NamespaceScript(folder);
        lab.run("""
                fails() { local status=0; lowtide "${@:2}" >"$1" 2>&1 || status=$?; ((status == 1)); }
                lowtide serve --port 9000 2>serve.log &
                fails send send 127.0.0.1 --duration 1h & clients=$!
                fails reverse send ::1 --reverse & clients+=" $!"
                fails probe probe 127.0.0.1 & clients+=" $!"
                """ + LISTENING + """
                fails taken serve --port 9000
                for client in $clients; do wait $client; done
                """);
        for (String file : List.of("send", "reverse", "probe")) {
            assertThat(lab.text(file)).contains("no responder at ", "nothing listens", "lowtide serve --port 8080");
        }
        assertThat(lab.text("taken")).hasLineCount(1).contains("127.0.0.1:9000", "--port");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            send                                  | HOST
            send 127.0.0.1:9000                   | 127.0.0.1 --port 9000
            send 127.0.0.256                      | no name or address
            send 0.0.0.0                          | not one host
            send ::1 -4                           | no IPv4 address
            send ::1 --port 70000                 | --port
            send ::1 --rate 5                     | 5Mbit
            send ::1 --duration 0s                | --duration
            send ::1 --warmup 10s                 | less than --duration
            send ::1 --fps 1000                   | --fps
            send ::1 --packet-size 20             | --packet-size
            send ::1 --cc prage                   | prague
            probe ::1 --rate fast                 | --rate
            serve --bind 1:2:3                    | --bind
            serve --report-period 1s              | --report-period
            """)
    void badInputIsRefusedBeforeAnythingIsSent(String line, String hint) {
        Outcome.ofLine(line).isRefusedWith(hint);
    }
}
