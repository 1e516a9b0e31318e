package dev.lowtide.live.probe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Ping;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProbeTest {
    private static ProbeResult probe(SimulatedPath path) {
        return path.probe(false).orElseThrow();
    }

    private static Verdict verdict(String... links) {
        return probe(new SimulatedPath(1, 20, links)).judgement().verdict();
    }

    static Stream<Arguments> usualPaths() {
        return ProbeSurvey.USUAL.stream()
                .flatMap(kind -> Stream.of(10, 100)
                        .flatMap(rate -> Stream.of(10, 80).map(rtt -> Arguments.of(kind, rate, rtt))));
    }

    @ParameterizedTest
    @MethodSource("usualPaths")
    @Tag("rfc9331:4.3:d")
    void itNamesEachKindOfPathInTime(ProbeSurvey.Kind kind, int megabits, int rttMillis) {
        SimulatedPath path = new SimulatedPath(1, rttMillis, "rate=" + megabits + "Mbit " + kind.link());
        ProbeResult result = probe(path);
        assertThat(result.judgement().verdict()).as("%s", result.evidence()).isEqualTo(kind.truth());
        assertThat(path.elapsedNanos()).isLessThan(26_000_000_000L);
    }

    static Stream<ProbeSurvey.Kind> allKinds() {
        return Stream.concat(ProbeSurvey.USUAL.stream(), ProbeSurvey.OTHERS.stream());
    }

    @ParameterizedTest
    @MethodSource("allKinds")
    void itNamesThemWhenTheResponderSends(ProbeSurvey.Kind kind) {
        ProbeResult result = new SimulatedPath(2, 30, "rate=20Mbit " + kind.link())
                .probe(true)
                .orElseThrow();
        assertThat(result.judgement().verdict()).as("%s", result.evidence()).isEqualTo(kind.truth());
    }

    @Test
    void onlyTheNarrowestLinkCounts() {
        assertThat(verdict("rate=40Mbit aqm=dualpi2", "rate=10Mbit aqm=pfifo")).isNotEqualTo(Verdict.L4S);
        assertThat(verdict("rate=40Mbit aqm=pfifo", "rate=10Mbit aqm=dualpi2")).isEqualTo(Verdict.L4S);
        assertThat(verdict("rate=40Mbit aqm=dualpi2", "rate=10Mbit aqm=\"pie ecn\""))
                .isEqualTo(Verdict.CLASSIC_ECN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"aqm=dualpi2 loss=5%", "aqm=pfifo mark=10%", "aqm=pfifo loss=20%"})
    void aPathThatTheFlowsCannotFillIsInconclusive(String link) {
        assertThat(verdict("rate=100Mbit " + link)).isEqualTo(Verdict.INCONCLUSIVE);
    }

    @Test
    void theEvidenceOfAFifoIsItsBuffer() {
        Evidence evidence = probe(new SimulatedPath(1, 20, "rate=10Mbit aqm=\"pfifo limit 50\""))
                .evidence();
        double fullMillis = 50 * 1428 * 8 / 10e3;
        assertThat(evidence.baseRttMillis()).isBetween(20.0, 20.5);
        assertThat(evidence.bystander().p99()).isBetween(0.9 * fullMillis, 1.05 * fullMillis);
        assertThat(evidence.l4s().figures().megabitsPerSecond()
                        + evidence.classic().figures().megabitsPerSecond())
                .isBetween(9.5, 9.9);
    }

    @ParameterizedTest
    @CsvSource({
        "true, ECT1, 2, ect1_remarked, BLEACHED",
        "false, ECT1, 0, ect1_bleached, BLEACHED",
        "true, CE, 1, ce_remarked, BLEACHED",
        "false, CE, -1, ce_dropped, BLOCKED",
        "true, ECT0, 0, ect0_bleached, L4S",
        "false, DSCP45, 0, dscp45_bleached, L4S",
        "true, DSCP45, 32, dscp45_remarked, L4S",
        "true, DSCP45, -1, dscp45_dropped, L4S"
    })
    void aMiddleboxIsFoundWithItsCodepointAndDirection(
            boolean up, Codepoint victim, int becomes, String code, Verdict verdict) {
        SimulatedPath path = new SimulatedPath(1, 20, "rate=10Mbit");
        Predicate<Packet> box = packet -> {
            if (Ping.trafficClass(packet) != victim.trafficClass) {
                return true;
            }
            packet.ecn = Ecn.ofBits(becomes);
            packet.dscp = becomes >> 2;
            return becomes >= 0;
        };
        path.upBox = up ? box : path.upBox;
        path.downBox = up ? path.downBox : box;
        ProbeResult result = probe(path);
        assertThat(result.passages().stream().filter(Passage::isFaulty))
                .extracting(Passage::codepoint, Passage::up)
                .containsExactly(Tuple.tuple(victim, up));
        assertThat(result.findings()).extracting(finding -> finding.code()).containsExactly(code);
        assertThat(result.judgement().verdict()).isEqualTo(verdict);
    }

    @Test
    void silenceEndsItSoonWithoutAResult() {
        SimulatedPath path = new SimulatedPath(1, 20, "rate=10Mbit");
        path.upBox = packet -> false;
        assertThat(path.probe(false)).isEmpty();
        assertThat(path.elapsedNanos()).isLessThan(3_000_000_000L);
    }

    @ParameterizedTest
    @ValueSource(longs = {30, 100, 1000})
    void aResponderThatDiesIsNoVerdictOnThePath(long afterMillis) {
        SimulatedPath path = new SimulatedPath(1, 20, "rate=10Mbit");
        path.downBox = packet -> path.elapsedNanos() < afterMillis * 1_000_000;
        assertThat(probe(path).judgement().verdict()).isEqualTo(Verdict.INCONCLUSIVE);
    }
}
