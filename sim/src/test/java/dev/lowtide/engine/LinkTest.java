package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.packet.Ecn;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each thing that a link can do to packets, seen from the hosts. */
class LinkTest {
    private static final long MS = 1_000_000;

    /** One packet a millisecond. */
    private static final String STREAM = "udp,rate=11776kbit,ecn=ect1";

    private record Arrival(long serial, long nanos, long transitNanos, Ecn ecn) {}

    private final List<Arrival> arrivals = new ArrayList<>();

    /** Sends the stream for 10 s over a link on which a packet takes 0.1 ms, and then 10 ms to arrive. */
    private RunResult stream(String link) {
        Map<Long, Long> sentNanos = new HashMap<>();
        return new Lab("duration=11s warmup=0s phase_noise=off")
                .link("rate=120Mbit aqm=pfifo " + link)
                .flows(STREAM + ",stop=10s")
                .run((point, packet, nowNanos) -> {
                    long serial = packet.label.serial;
                    if (point == Tap.Point.SENDER_OUT) {
                        sentNanos.put(serial, nowNanos);
                    } else {
                        arrivals.add(new Arrival(
                                serial, nowNanos, nowNanos - sentNanos.get(serial) - 10 * MS - MS / 10, packet.ecn));
                    }
                });
    }

    private static long counted(RunResult run, String impairment) {
        return run.links().get(0).impairments().get(impairment);
    }

    /** Bounds on random counts are four standard deviations. */
    @Test
    void lossAndMarksComeAtTheirRates() {
        RunResult run = stream("loss=10% mark=20%");
        assertThat(10_000L - arrivals.size()).isBetween(880L, 1120L).isEqualTo(counted(run, "lost"));
        assertThat(arrivals.stream().filter(arrival -> arrival.ecn == Ecn.CE).count())
                .isBetween(1645L, 1955L)
                .isEqualTo(counted(run, "marked"));
    }

    @Test
    void onlyEcnCapablePacketsAreMarkedOrBlocked() {
        RunResult marked = Lab.run("duration=1s", "mark=100%", "udp,rate=1Mbit", "udp,rate=1Mbit,ecn=ect0");
        assertThat(marked.flows().get(0).marked()).isZero();
        assertThat(marked.flows().get(1).marked()).isPositive();
        RunResult blocked = Lab.run("duration=1s", "drop_ect", "udp,rate=1Mbit", "udp,rate=1Mbit,ecn=ect0");
        assertThat(blocked.flows().get(0).lost()).isZero();
        assertThat(blocked.flows().get(1).packets()).isZero();
    }

    @Test
    void jitterIsUniformAndKeepsTheOrder() {
        stream("jitter=800us");
        LongSummaryStatistics extra =
                arrivals.stream().mapToLong(Arrival::transitNanos).summaryStatistics();
        assertThat(extra.getAverage()).isCloseTo(400_000, withinPercentage(3));
        assertThat(extra.getMax()).isBetween(790_000L, 800_000L);
        arrivals.clear();
        stream("jitter=20ms");
        assertThat(arrivals.stream().map(Arrival::serial).toList())
                .hasSize(10_000)
                .isSorted();
    }

    @Test
    void reorderedPacketsAreLateByTheirDelay() {
        RunResult run = stream("reorder=5% reorder_delay=2500us");
        assertThat(arrivals).hasSize(10_000);
        assertThat(arrivals.stream().map(Arrival::transitNanos).distinct()).containsExactlyInAnyOrder(0L, 2_500_000L);
        long overtaken = IntStream.range(1, arrivals.size())
                .filter(i -> arrivals.get(i).serial < arrivals.get(i - 1).serial)
                .count();
        assertThat(counted(run, "reordered")).isBetween(410L, 590L);
        assertThat(overtaken).isBetween(400L, counted(run, "reordered"));
    }

    @Test
    void aggregationMakesBurstsInTheQueue() {
        RunResult run = stream("aggregate=5ms");
        assertThat(arrivals).allMatch(arrival -> arrival.nanos % (5 * MS) <= 600_000);
        assertThat(Lab.queue(run).delay().mean())
                .as("five packets wait 0 to 0.4 ms")
                .isCloseTo(0.2, withinPercentage(5));
    }

    @Test
    void bleachingComesBeforeTheQueue() {
        RunResult run = stream("bleach aqm=dualpi2");
        assertThat(arrivals).hasSize(10_000).allMatch(arrival -> arrival.ecn == Ecn.NOT_ECT);
        assertThat(Lab.queue(run, "L").packets()).isZero();
    }

    @Test
    void overheadTakesCapacity() {
        RunResult run = Lab.run("duration=3s", "rate=10Mbit overhead=500 aqm=pfifo", "udp,rate=10Mbit");
        assertThat(Lab.mbps(run, 0)).isCloseTo(10 * 1472.0 / 2000, withinPercentage(0.2));
    }

    @Test
    void capacityFollowsTheSchedule() {
        RunResult run = Lab.run("duration=30s warmup=0s", "rate=20Mbit at=20s:rate=10Mbit at=10s:rate=5Mbit", "cubic");
        assertThat(run.links().get(0).capacityMbps()).isCloseTo(35.0 / 3, withinPercentage(0.01));
        List<Double> throughput = run.series()
                .columnsOf(Series.Subject.LINK, "throughput_mbps")
                .get(0)
                .values();
        double[] expected = {20, 5, 10};
        for (int third = 0; third < 3; third++) {
            assertThat(throughput.subList(333 * third + 100, 333 * third + 330).stream()
                            .mapToDouble(mbps -> mbps)
                            .average()
                            .orElseThrow())
                    .isCloseTo(expected[third], withinPercentage(5));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"prague", "prague-linux", "cubic"})
    void aTraceWhoseGapsExceedTheMarkingThresholdCanBeFilled(String flow) {
        assertThat(Lab.utilization(
                        new Lab("duration=30s").tracedLink("3", "").flows(flow).run()))
                .isGreaterThan(0.75);
    }

    @Test
    void aLonePacketsWaitForATraceIsMeasuredButNotMarked() {
        RunResult run = new Lab("duration=1s warmup=0s phase_noise=off")
                .tracedLink("50", "")
                .flows("udp,rate=1Mbit,ecn=ect1,size=100")
                .run();
        assertThat(run.flows().get(0).queueDelay().max()).isEqualTo(50);
        assertThat(run.flows().get(0).marked()).isZero();
    }

    /** 12 Mbit/s for 6 s, after 2 s of nothing. */
    @ParameterizedTest
    @ValueSource(strings = {"prague", "prague-linux", "prague,transport=udp", "cubic", "reno,ecn=off"})
    void aFlowRecoversFromEveryOutageOfATrace(String flow) {
        String trace =
                IntStream.rangeClosed(2001, 8000).mapToObj(Integer::toString).collect(Collectors.joining("\n"));
        RunResult run = new Lab("duration=40s warmup=0s rtt=40ms")
                .tracedLink(trace, "")
                .flows(flow)
                .run();
        assertThat(run.links().get(0).capacityMbps()).isCloseTo(9, withinPercentage(0.01));
        List<Double> goodput = run.series()
                .columnsOf(Series.Subject.FLOW, "goodput_mbps")
                .get(0)
                .values();
        for (int end = 400; end <= 1000; end += 200) {
            assertThat(goodput.subList(end - 50, end).stream()
                            .mapToDouble(mbps -> mbps)
                            .average()
                            .orElseThrow())
                    .as("the 2 s before bin %d", end)
                    .isGreaterThan(4);
        }
    }

    @Test
    void aFlowIsLimitedByTheLinksOnItsOwnPath() {
        RunResult run = new Lab("duration=10s")
                .link("name=wide rate=20Mbit aqm=fq_codel")
                .link("name=narrow rate=4Mbit")
                .flows("cubic", "cubic,path=wide")
                .run();
        assertThat(Lab.mbps(run, 0)).isBetween(3.4, 4.0);
        assertThat(Lab.mbps(run, 1)).isBetween(14.0, 16.0);
    }

    @Test
    void aSlowWayBackLimitsAFlowUntilItsAcksAreThinned() {
        String link = "rate=50Mbit reverse_rate=200kbit reverse_aqm='pfifo limit 2000' ";
        RunResult slow = Lab.run("duration=12s", link, "cubic");
        assertThat(slow.links().get(1).name()).isEqualTo("bottleneck-reverse");
        assertThat(slow.links().get(1).utilization()).isGreaterThan(0.99);
        assertThat(slow.flows().get(0).rtt().mean()).isGreaterThan(200);
        RunResult thinned = Lab.run("duration=12s", link + "ack_thinning=4ms", "cubic");
        assertThat(thinned.links().get(1).utilization())
                .as("52 bytes each 4 ms")
                .isBetween(0.4, 0.55);
        assertThat(Lab.utilization(thinned)).isGreaterThan(0.9);
        assertThat(counted(thinned, "acks_thinned")).isPositive();
    }

    @Tag("rfc9331:4.1:a")
    @Tag("rfc9331:4.2:a")
    @ParameterizedTest
    @ValueSource(strings = {"prague", "prague-linux", "prague,transport=udp"})
    void pragueSendsEct1AndAnswersTheExtentOfMarking(String flow) {
        Set<Ecn> sent = EnumSet.noneOf(Ecn.class);
        Tap tap = (point, packet, nowNanos) -> {
            if (point == Tap.Point.SENDER_OUT && packet.payloadBytes > 0) {
                sent.add(packet.ecn);
            }
        };
        // Nearly every round has a mark in both runs, so only their number can tell the two apart.
        RunResult light =
                new Lab("duration=30s rtt=40ms").link("mark=4%").flows(flow).run(tap);
        RunResult heavy =
                new Lab("duration=30s rtt=40ms").link("mark=16%").flows(flow).run(tap);
        assertThat(sent).containsExactly(Ecn.ECT1);
        assertThat(Lab.mbps(light, 0) / Lab.mbps(heavy, 0))
                .as("4 for a scalable control, 2 for a Classic one")
                .isBetween(3.0, 5.5);
    }
}
