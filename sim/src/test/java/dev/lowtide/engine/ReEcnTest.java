package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.data.Offset.offset;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Settings;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.BorderResult;
import dev.lowtide.result.Finding;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What re-ECN promises, end to end. */
class ReEcnTest {
    private static final String CUBIC = "cubic,feedback=re-ecn";
    private static final String CODEL = "rate=10Mbit aqm='codel ecn' ";

    private static RunResult run(long seed, String link, String... flows) {
        return Simulation.run(Scenario.of("domain=re-ecn duration=45s seed=" + seed, link, flows));
    }

    private static double secondOverFirst(RunResult run) {
        return run.users().get(1).goodputMbps() / run.users().get(0).goodputMbps();
    }

    private static List<String> codes(RunResult run) {
        return run.findings().stream().map(Finding::code).toList();
    }

    private static Scenario path(String settings, List<String> links, String... flows) {
        return new Scenario(
                Settings.defaults(Scenario.PARAMETERS).withLine(settings),
                links.stream().map(LinkSpec::parse).toList(),
                List.of(),
                Arrays.stream(flows).map(FlowSpec::parse).toList());
    }

    @Test
    void appendixAsPathShowsItsCongestionAtEachHop() {
        RunResult run = Simulation.run(path(
                "domain=re-ecn duration=40s warmup=2s",
                List.of("rate=1Gbit aqm=pfifo mark=1%", "rate=1Gbit aqm=pfifo mark=2%"),
                "reno,feedback=re-ecn,count=30"));
        BorderResult between = run.links().get(0).border();
        BorderResult last = run.links().get(1).border();
        assertThat(between.upstream()).isCloseTo(0.01, offset(0.001));
        assertThat(between.wholePath()).isCloseTo(0.0298, offset(0.001));
        assertThat(between.downstream()).isCloseTo(0.02, offset(0.001));
        assertThat((double) between.owedBytes() / between.bytes()).isCloseTo(0.0198, offset(0.001));
        assertThat(last.upstream()).isCloseTo(0.0298, offset(0.001));
        assertThat(last.downstream()).isCloseTo(0, offset(0.0002));
    }

    @ParameterizedTest
    @CsvSource({"cubic, codel ecn", "reno, dualpi2", "prague, step threshold 5ms", "dctcp, step threshold 5ms"})
    void honestFlowsLongAndShortPassTheDropper(String control, String queue) {
        String[] flows = Stream.of("5ms", "40ms", "200ms")
                .flatMap(rtt -> Stream.of("", ",app=web,size=50kB,rate=1Mbit")
                        .map(app -> control + ",feedback=re-ecn,rtt=" + rtt + app))
                .toArray(String[]::new);
        for (FlowResult flow :
                run(1, "rate=15Mbit dropper=on aqm='" + queue + "'", flows).flows()) {
            assertThat(flow.marked()).isPositive();
            assertThat(1000 * flow.account().sanctionedPackets()).isLessThan(flow.packets());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "understate=25%; NEGATIVE_FLOW",
                "understate=50%; NEGATIVE_FLOW",
                "understate=100%; NEGATIVE_FLOW",
                "suppress=50%; NEGATIVE_FLOW",
                "understate=100%,reconnect=800ms; NEGATIVE_SOURCE",
                "understate=25%,reconnect=2s; NEGATIVE_SOURCE"
            })
    void cheatingDoesNotPay(String cheat, Sanction cause) {
        for (long seed = 1; seed <= 2; seed++) {
            RunResult run = run(seed, CODEL + "dropper=on", CUBIC, CUBIC + "," + cheat);
            assertThat(secondOverFirst(run)).isLessThan(1);
            assertThat(run.users().get(0).account().sanctions()).isEmpty();
            assertThat(run.users().get(1).account().sanctions()).containsKey(cause);
            assertThat(codes(run)).contains("sanctioned");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"suppress=50%", "understate=50%"})
    void withoutTheDropperItDoes(String cheat) {
        RunResult run = run(1, CODEL, CUBIC, CUBIC + "," + cheat);
        assertThat(secondOverFirst(run)).isGreaterThan(1.15);
        assertThat(codes(run)).contains("understated");
        assertThat(run.links().get(0).border().worthBytes()).isNegative();
    }

    /** Each connection is over before its marks fall due, and re-echoes more losses than it hides marks. */
    @Test
    void aCheatThatOverloadsTheQueueCannotPayForMarksWithLosses() {
        String reno = "reno,feedback=re-ecn";
        assertThat(secondOverFirst(
                        run(1, "rate=20Mbit aqm=dualpi2 dropper=on", reno, reno + ",understate=100%,reconnect=500ms")))
                .isLessThan(1);
    }

    /** Each slow start loses thousands of packets, whose re-echoes go on for seconds. */
    @Test
    void norWithTheLossesOfAnEarlierBurst() {
        String reno = "reno,feedback=re-ecn,rtt=100ms";
        assertThat(secondOverFirst(
                        run(1, "rate=20Mbit aqm='pie ecn' dropper=on", reno, reno + ",understate=100%,reconnect=5s")))
                .isLessThan(1);
    }

    @Test
    void anHonestSenderThatKeepsChangingPortsUnderLossPassesTheDropper() {
        FlowResult flow = run(
                        1,
                        "rate=10Mbit aqm='pie ecn limit 50' dropper=on",
                        "dctcp,feedback=re-ecn,rtt=30ms,reconnect=300ms",
                        CUBIC + ",count=4")
                .flows()
                .get(0);
        assertThat(flow.lost()).isGreaterThan(100);
        assertThat(1000 * flow.account().sanctionedPackets()).isLessThan(flow.packets());
    }

    @Test
    void theDropperLeavesLegacyFlowsAloneEvenWhenTheyIgnoreMarks() {
        RunResult run = run(1, CODEL + "dropper=on", "cubic,suppress=100%", "cubic,ecn=off", "udp,rate=2Mbit,ecn=ect0");
        assertThat(run.flows().get(0).marked()).isGreaterThan(100);
        assertThat(run.links().get(0).impairments()).containsEntry("dropper_dropped", 0L);
        assertThat(codes(run)).contains("no_re_ecn_flows");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cubic", "reno"})
    void twentyFlowsBuyNoLargerShareUnderEqualAllowances(String control) {
        String link = "rate=30Mbit aqm='codel ecn' ";
        String flow = control + ",feedback=re-ecn";
        String twenty = flow + ",count=20,user=twenty";
        double neededBitsPerSecond =
                run(1, link, flow, flow).users().get(0).account().declaredBytes() * 8 / 30.0;
        RunResult policed =
                run(1, link + "policer='allowance " + Math.round(1.1 * neededBitsPerSecond) + "bit'", flow, twenty);
        assertThat(secondOverFirst(policed)).isLessThan(1.5);
        assertThat(policed.users().get(0).account().sanctions()).isEmpty();
        assertThat(codes(policed)).contains("policed");
        assertThat(secondOverFirst(run(1, link, flow, twenty))).isBetween(15.0, 25.0);
    }

    @Test
    void onAnUncongestedPathThePolicerCostsNothing() {
        String flows = CUBIC + ",count=20,user=one,rate=400kbit";
        assertThat(run(1, CODEL + "policer='allowance 1bit'", flows).users())
                .isEqualTo(run(1, CODEL, flows).users());
    }

    @Test
    void thePerFlowPolicerStopsAFlowThatIsFasterThanTcp() {
        RunResult run = run(
                1, "rate=30Mbit aqm=pfifo mark=2% policer='per flow'", "reno,feedback=re-ecn", "dctcp,feedback=re-ecn");
        assertThat(run.users().get(0).account().sanctions()).isEmpty();
        assertThat(run.users().get(1).account().sanctions()).containsOnlyKeys(Sanction.OVER_FLOW_RATE);
        RunResult free = run(1, "rate=30Mbit aqm=pfifo mark=2%", "reno,feedback=re-ecn", "dctcp,feedback=re-ecn");
        assertThat(secondOverFirst(run)).isLessThan(secondOverFirst(free) / 2);
    }

    @Test
    @Tag("reecn:5.3:b")
    void anEgressKeepsReEcnFlowsGoingUnderALegacyFlood() {
        String link = "rate=10Mbit aqm='pfifo limit 200' dropper=on ";
        String[] flows = {CUBIC + ",rate=2Mbit", "udp,rate=20Mbit,start=1s"};
        assertThat(run(1, link, flows).flows().get(0).goodputMbps()).isGreaterThan(1.9);
        assertThat(run(1, link + "preferential_drop=off", flows).flows().get(0).goodputMbps())
                .isLessThan(0.5);
    }

    @Test
    @Tag("reecn:5.3:a")
    void fneIsMarkedOnlyBehindAPolicer() {
        List<String> links = List.of("name=a policer=on", "name=b mark_fne=on mark=100%");
        RunResult run = Simulation.run(path("domain=re-ecn duration=1s warmup=0s", links, CUBIC + ",size=1000"));
        assertThat(run.links().get(1).border().upstream()).isEqualTo(1);
        assertThatThrownBy(() -> path("domain=re-ecn", links, CUBIC, CUBIC + ",path=b"))
                .hasMessageContainingAll("link 2: mark_fne", "policer");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "re-ecn; rate=1Mbit; prague; flow 2: feedback; ECT(1)",
                        "re-ecn; rate=1Mbit; dctcp; flow 2: feedback; ECT(1)",
                "re-ecn; rate=1Mbit; udp,rate=1Mbit,ecn=ect1; flow 2: ecn; ECT(1)",
                        "re-ecn; rate=1Mbit; reno,feedback=re-ecn,receiver=accecn; flow 2: receiver; ECT(1)",
                "l4s; rate=1Mbit; reno,feedback=re-ecn; flow 2: feedback; ECT(1)",
                        "l4s; policer=on; prague; link 1: policer; re-ECN domain",
                "l4s; dropper=on; prague; link 1: dropper; re-ECN domain",
                        "l4s; rate=1Mbit; cubic,user=a; flow 2: user; re-ECN domain",
                "re-ecn; rate=1Mbit; cubic,understate=50%; understate; feedback=re-ecn",
                        "re-ecn; policer='allowence 1kbit'; cubic; policer; 'allowance'"
            })
    void refusesWhatCannotWorkAndSaysWhy(String domain, String link, String flow, String place, String reason) {
        assertThatThrownBy(() -> Scenario.of("domain=" + domain, link, "cubic", flow))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(place, reason);
    }

    @Test
    void anL4sRunHasNoReEcnFigures() {
        RunResult run = Simulation.run(Scenario.of("duration=1s", "rate=1Mbit", "prague"));
        assertThat(run.links().get(0).border()).isNull();
        assertThat(run.users()).isEmpty();
    }
}
