package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The cases in which Linux's Prague is known to fail. The bounds are the project's targets. */
class PragueTest {
    private static double ratio(RunResult run) {
        return Lab.mbps(run, 0) / Lab.mbps(run, 1);
    }

    /** How long after a time the L queue was last above 2 ms. */
    private static double secondsQueued(RunResult run, double fromSeconds) {
        List<Double> delays = run.series()
                .columnsOf(Series.Subject.QUEUE, "delay_max_ms")
                .get(0)
                .values();
        return IntStream.range(0, delays.size())
                .filter(bin -> delays.get(bin) > 2)
                .mapToDouble(bin -> run.series().endSeconds().get(bin) - fromSeconds)
                .max()
                .orElseThrow();
    }

    @Tag("rfc9331:4.3:d")
    @Tag("rfc9331:4.3:e")
    @Tag("rfc9331:4.3:f")
    @Tag("rfc9331:4.3:g")
    @ParameterizedTest
    @CsvSource({"codel ecn, cubic", "pie ecn, reno", "red limit 300000 avpkt 1000 bandwidth 30Mbit ecn, 'cubic,ecn=off'"
    })
    void itSharesAClassicEcnQueueThatTheReferenceTakesOver(String queue, String other) {
        String link = "rate=30Mbit aqm='" + queue + "'";
        RunResult run = Lab.run("duration=45s rtt=30ms", link, "prague", other);
        assertThat(ratio(run)).isBetween(0.5, 2.0);
        assertThat(Lab.codes(run)).contains("classic_fallback");
        assertThat(run.flows().get(0).transport().fault()).isNull();
        assertThat(ratio(Lab.run("duration=45s rtt=30ms", link, "prague-linux", other)))
                .isGreaterThan(5);
    }

    @ParameterizedTest
    @CsvSource({"12Mbit, 20ms", "40Mbit, 5ms", "40Mbit, 100ms", "120Mbit, 10ms"})
    void aDualQGivesLowDelayAndAFairShareWithoutAFallBack(String rate, String rtt) {
        RunResult run = Lab.run("duration=45s rtt=" + rtt, "rate=" + rate, "prague", "cubic");
        assertThat(Lab.queue(run).delay().mean()).isLessThan(1);
        assertThat(Lab.queue(run).delay().p99()).isLessThan(2);
        assertThat(Lab.queue(run).dropped()).isZero();
        assertThat(ratio(run)).isBetween(0.4, 2.5);
        assertThat(run.flows().get(0).transport().classicFallback()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"5ms", "10ms", "30ms"})
    void waitingBehindOneClassicPacketOnASlowLinkDoesNotStarveIt(String rtt) {
        assertThat(ratio(Lab.run("rtt=" + rtt, "rate=4Mbit", "prague", "cubic")))
                .isBetween(0.4, 2.5);
    }

    @Test
    void aSlowLinksWaitForOnePacketIsNotTakenForAClassicQueue() {
        RunResult run = Lab.run("duration=150s rtt=100ms", "rate=4Mbit aqm=curvy_red", "prague", "cubic");
        assertThat(run.flows().get(0).transport().classicFallback()).isZero();
    }

    @Test
    void aHalvedCapacityIsAnsweredInHalfTheReferencesTime() {
        String link = "rate=100Mbit at='5s:rate=50Mbit'";
        assertThat(secondsQueued(Lab.run("duration=6s", link, "prague"), 5))
                .isLessThan(secondsQueued(Lab.run("duration=6s", link, "prague-linux"), 5) / 2);
    }

    @Test
    void aLongFastPathFillsWithinThreeSeconds() {
        RunResult run = Lab.run("duration=3s warmup=2.5s rtt=80ms", "rate=1Gbit", "prague");
        assertThat(Lab.utilization(run)).isGreaterThan(0.9);
        assertThat(run.flows().get(0).transport().retransmissions()).isZero();
    }

    @Test
    void theSearchFindsTenTimesTheCapacityWithinFortyRounds() {
        String settings = "duration=11.6s warmup=11.5s rtt=40ms";
        String link = "rate=50Mbit at='10s:rate=500Mbit'";
        assertThat(Lab.utilization(Lab.run(settings, link, "prague"))).isGreaterThan(0.9);
        assertThat(Lab.utilization(Lab.run(settings, link, "prague,search=off")))
                .isLessThan(0.2);
    }

    @Tag("rfc9331:4.3:j")
    @Test
    void aCrowdOnASlowLinkSendsLessThanAPacketPerRound() {
        RunResult run = Lab.run("rtt=5ms", "rate=4Mbit", "prague,count=20");
        assertThat(Lab.queue(run).delay().mean()).isLessThan(9);
        assertThat(Lab.queue(run).dropped()).isZero();
        assertThat(run.fairness()).isGreaterThan(0.9);
    }

    @Tag("rfc9331:4.3:i")
    @ParameterizedTest
    @ValueSource(strings = {"30Mbit", "80Mbit"})
    void shortRoundTripsGetNoMore(String rate) {
        assertThat(ratio(Lab.run("duration=30s", "rate=" + rate, "prague,rtt=5ms", "prague,rtt=20ms")))
                .isBetween(1 / 1.3, 1.3);
    }

    @Test
    void aBurstAllowanceFillsAnAggregatingLink() {
        RunResult run = Lab.run("duration=30s", "rate=50Mbit aggregate=4ms aqm='dualpi2 burst 4ms'", "prague");
        assertThat(Lab.utilization(run)).isGreaterThan(0.9);
        assertThat(Lab.queue(run).delay().p99()).isLessThan(6);
    }

    @Test
    void theBurstFilterKeepsTheRateBesideVideo() {
        String video = "udp,app=video,rate=2.3Mbit,ecn=ect1";
        assertThat(Lab.mbps(Lab.run("duration=120s rtt=160ms", "rate=20Mbit", "prague", video), 0))
                .isGreaterThan(14);
        assertThat(Lab.mbps(Lab.run("duration=120s rtt=160ms", "rate=20Mbit", "prague,burst_filter=off", video), 0))
                .isLessThan(5);
    }

    @Test
    void aCollapseUnderFqCodelQueuesNoMoreThanCubics() {
        String settings = "duration=25s warmup=14s rtt=80ms";
        String link = "rate=50Mbit aqm=fq_codel at='15s:rate=1Mbit'";
        assertThat(Lab.queue(Lab.run(settings, link, "prague")).delay().max())
                .isLessThanOrEqualTo(
                        Lab.queue(Lab.run(settings, link, "cubic")).delay().max());
    }

    @Test
    void aLinkThatPausesAtRandomCarriesMoreThanTheReferenceSends() {
        Random random = new Random(1);
        String trace = IntStream.iterate(1, at -> at < 60_000, at -> at + (int) (random.nextExponential() * 5))
                .mapToObj(Integer::toString)
                .collect(Collectors.joining("\n"));
        assertThat(Lab.mbps(
                        new Lab("rtt=40ms")
                                .tracedLink(trace, "")
                                .flows("prague")
                                .run(),
                        0))
                .isGreaterThan(Lab.mbps(
                        new Lab("rtt=40ms")
                                .tracedLink(trace, "")
                                .flows("prague-linux")
                                .run(),
                        0));
    }

    @Test
    void overloadAtTheStartIsNotTakenForAPathThatDropsEct() {
        for (int seed = 1; seed <= 3; seed++) {
            assertThat(Lab.run("duration=30s rtt=5ms seed=" + seed, "rate=4Mbit", "prague,count=40")
                            .flows())
                    .allMatch(flow -> flow.transport().fault() == null);
        }
    }
}
