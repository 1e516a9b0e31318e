package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.data.Offset;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class SimulatedCapturesTest {
    private static final String FIRST = "10.0.0.1";
    private static final String SECOND = "10.0.0.2";

    /** Marked packets may be on their way when the run ends. */
    private static final int IN_FLIGHT = 12;

    @TempDir
    Path folder;

    private JsonNode simulate(String side, String flags) {
        List<Object> arguments =
                new ArrayList<>(List.of("sim", "--json", "--pcap", folder.resolve(side), "--pcap-at", side));
        arguments.addAll(List.of(("--rate 20Mbit --duration 10s --warmup 0s --snaplen 160 " + flags).split(" ")));
        return Outcome.of(arguments.toArray()).json();
    }

    private Outcome inspect(String side, String flags) {
        return Outcome.of(
                "inspect", folder.resolve(side), "--json", "--domain", flags.contains("re-ecn") ? "re-ecn" : "l4s");
    }

    private Outcome watch(String side, String flags) {
        simulate(side, flags);
        return inspect(side, flags);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            receiver | --flow prague --flow cubic --flow prague,transport=udp --flow udp,rate=1Mbit --loss 0.5%
            receiver | --domain re-ecn --aqm red,ecn --mark 2% --flow reno,feedback=re-ecn
            tunnel   | --tunnel name=vpn --flow prague,tunnel=vpn --flow prague,transport=udp,tunnel=vpn --flow udp,rate=1Mbit,tunnel=vpn
            """)
    void tsharkFindsNothingWrongAndCountsAlike(String side, String flags) throws IOException {
        Outcome result = watch(side, flags + " --duration 1s --snaplen 0");
        assertThat(result.json().at("/ecn/ce").asInt()).isPositive();
        assertThat(result.counts()).isEqualTo(Tshark.counts(folder.resolve(side)));
        String sound =
                "ip.checksum.status == 1 && (tcp.checksum.status == 1 || udp.checksum.status == 1) && !_ws.malformed && !(_ws.expert.severity == error)";
        assertThat(Tshark.fields(folder.resolve(side), "!(" + sound + ")", "frame.number", "_ws.expert.message"))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sender   | accecn     | --flow prague-linux
            receiver | accecn     | --flow prague-linux --reorder 2%
            sender   | accecn     | --flow prague-linux --set link.1.ack_thinning=10ms
            sender   | udp-prague | --flow prague-linux,transport=udp
            receiver | udp-prague | --flow prague-linux,transport=udp
            tunnel   | accecn     | --tunnel name=vpn --flow prague-linux,tunnel=vpn
            sender   | re-ecn     | --domain re-ecn --aqm red,ecn --mark 2% --flow reno,feedback=re-ecn
            """)
    void theMarksAndRoundTripsOfTheSimulatorAreRecovered(String side, String feedback, String flags) {
        JsonNode truth = simulate(side, flags).at("/flows/0");
        Outcome result = inspect(side, flags);
        JsonNode flow = result.flowFrom(FIRST);
        int marked = truth.get("marked").asInt();
        assertThat(marked).isGreaterThan(50);
        assertThat(flow.get("feedback").asString()).isEqualTo(feedback);
        assertThat(flow.get("ce_packets_fed_back").asInt()).isBetween(marked - IN_FLIGHT, marked);
        assertThat(flow.at("/rtt_ms/mean").asDouble())
                .isCloseTo(truth.at("/rtt_ms/mean").asDouble(), Percentage.withPercentage(10));
        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"prague", "prague,transport=udp"})
    void lossesAreThoseOfTheSimulator(String flow) {
        int lost = simulate("sender", "--loss 1% --flow " + flow)
                .at("/flows/0/lost")
                .asInt();
        assertThat(lost).isGreaterThan(20);
        assertThat(inspect("sender", "").flowFrom(FIRST).get("lost").asInt()).isBetween(lost - 3, lost + 3);
    }

    @ParameterizedTest
    @CsvSource({"sender,tcp", "receiver,tcp", "receiver,udp"})
    void aHealthyDualQShowsBothResponsesAndNoFinding(String side, String transport) {
        Outcome result = watch(side, "--flow prague,transport=" + transport + " --flow cubic,transport=" + transport);
        assertThat(result.flowFrom(FIRST).get("response").asString()).isEqualTo("scalable");
        assertThat(result.flowFrom(SECOND).get("response").asString()).isEqualTo("classic");
        assertThat(result.flowFrom(FIRST).get("l4s").asBoolean()).isTrue();
        assertThat(result.flowFrom(SECOND).get("l4s").asBoolean()).isFalse();
        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"--rtt 2ms", "--aggregate 4ms", "--flow prague,app=web --flow prague,transport=udp,app=video"})
    void hardCasesForAScalableFlowAreNotCalledClassic(String flags) {
        assertThat(watch("receiver", flags).findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sender   | classic_bottleneck        | --aqm codel,ecn --flow prague-linux,fallback=off
            receiver | classic_bottleneck        | --aqm red,ecn --flow prague --flow cubic
            receiver | unresponsive              | --flow udp,ecn=ect1,rate=21Mbit
            sender   | scalable_response_on_ect0 | --flow dctcp
            sender   | bleached                  | --bleach --flow prague,transport=udp
            tunnel   | tunnel_does_not_copy_ecn  | --tunnel name=vpn,mode=compatibility --flow prague,tunnel=vpn
            receiver | re_ecn_understated        | --domain re-ecn --aqm red,ecn --mark 2% --flow reno,feedback=re-ecn,understate=80%
            receiver | marks_not_fed_back        | --domain re-ecn --aqm red,ecn --mark 2% --flow reno,feedback=re-ecn,suppress=80%
            """)
    void aFaultIsFound(String side, String code, String flags) {
        assertThat(watch(side, flags).findings()).contains(code);
    }

    @Test
    void reEcnShowsTheCongestionAheadAndBalancesAtTheEnd() {
        String flags = "--domain re-ecn --aqm pfifo --mark 3% --flow reno,feedback=re-ecn --duration 30s";
        JsonNode before = watch("sender", flags).flowFrom(FIRST).get("re_ecn");
        JsonNode after = watch("receiver", flags).flowFrom(FIRST).get("re_ecn");
        assertThat(before.get("downstream").asDouble()).isBetween(0.025, 0.035);
        assertThat(after.get("downstream").asDouble()).isBetween(-0.002, 0.002);
        assertThat(after.get("balance_bytes").asInt()).isBetween(-4500, 9000);
        assertThat(inspect("sender", "").findings()).contains("looks_like_re_ecn");
    }

    @Test
    void twoCapturesShowWhatTheQueuesDid() throws IOException {
        String flags = "--flow prague --flow cubic,ecn=off --flow cubic";
        simulate("sender", flags);
        JsonNode truth = simulate("receiver", flags);
        Path report = folder.resolve("report.html");
        JsonNode path = Outcome.of(
                        "inspect", folder.resolve("sender"), folder.resolve("receiver"), "--json", "--report", report)
                .json()
                .get("path");
        JsonNode queues = truth.at("/links/0/queues");
        int marked = queues.at("/0/marked").asInt() + queues.at("/1/marked").asInt();
        int dropped = truth.at("/flows/1/lost").asInt();
        assertThat(path.get("marked").asInt()).isBetween(marked - IN_FLIGHT, marked);
        assertThat(path.at("/dropped_by_ecn/not_ect").asInt()).isPositive().isBetween(dropped - 2, dropped);
        assertThat(path.get("bleached").asInt(-1)).isZero();
        // One transmission at 20 Mbit/s takes 0.6 ms, and half of the round trip lies between the hosts.
        assertThat(path.at("/delay_ms/ect0/mean").asDouble())
                .isCloseTo(10.6 + truth.at("/flows/2/queue_delay_ms/mean").asDouble(), Offset.offset(0.2));
        assertThat(path.at("/queue_delay_ms/ect1/mean").asDouble()).isLessThan(1.5);
        assertThat(report).content().contains("Marked between them", "Marks per round trip");
    }

    @Test
    void theTableShowsTheLargestFlowsFirst() {
        simulate("receiver", "--duration 2s --flow udp,rate=1Mbit --flow udp,rate=5Mbit --flow udp,rate=3Mbit");
        assertThat(Outcome.of("inspect", folder.resolve("receiver"), "--top", 2).out())
                .containsSubsequence("the 2 largest of 3", "udp 10.0.0.2:", "udp 10.0.0.3:", "No findings.")
                .doesNotContain("10.0.0.1:");
    }

    @Test
    void aCaptureInATunnelNeedsOne() {
        Outcome result = Outcome.of("sim", "--pcap", folder.resolve("a"), "--pcap-at", "tunnel");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("no tunnel");
        assertThat(folder).isEmptyDirectory();
    }
}
