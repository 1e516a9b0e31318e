package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a DualQ promises, with real senders. */
class DualQTest {
    private static final String FLOOD = "udp,rate=40Mbit,ecn=";

    @Tag("rfc9332:2.5.2.2:b")
    @Test
    void byDefaultL4sHasLowDelayNoLossAndAFairShareOfAFullLink() {
        RunResult run = Lab.run("", "", "prague", "cubic");
        QueueResult l = Lab.queue(run, "L");
        assertThat(l.delay().mean()).isLessThan(1);
        assertThat(l.delay().p99()).isLessThanOrEqualTo(2);
        assertThat(l.dropped()).isZero();
        assertThat(Lab.queue(run, "C").delay().mean())
                .as("near the target of 15 ms")
                .isBetween(8.0, 18.0);
        assertThat(Lab.utilization(run)).isGreaterThanOrEqualTo(0.97);
        assertThat(Lab.mbps(run, 0) / Lab.mbps(run, 1)).isBetween(0.5, 2.0);
        assertThat(run.findings()).isEmpty();
    }

    @Test
    void inADropTailQueueTheSameFlowWaitsLong() {
        RunResult run = Lab.run("duration=20s", "aqm=pfifo", "prague", "cubic");
        assertThat(run.flows().get(0).queueDelay().mean()).isGreaterThan(50);
    }

    @Tag("rfc9331:5.1:f")
    @ParameterizedTest
    @ValueSource(strings = {"cubic", "prague", "udp,rate=10Mbit"})
    void aFloodGainsNothingByCallingItselfL4s(String other) {
        RunResult l4s = Lab.run("duration=20s", "rate=20Mbit", FLOOD + "ect1", other);
        RunResult classic = Lab.run("duration=20s", "rate=20Mbit", FLOOD + "off", other);
        assertThat(Lab.mbps(l4s, 0)).isLessThan(1.1 * Lab.mbps(classic, 0));
        assertThat(l4s.flows().get(0).queueDelay().mean()).isLessThan(50);
        assertThat(Lab.codes(l4s)).contains("overload", "unresponsive");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"udp,rate=40Mbit,ecn=ect1", "udp,rate=21Mbit,ecn=ect1", "udp,rate=10Mbit,ecn=ect1,app=video"})
    void protectionSparesALightFlowTheQueueOfAHeavyOne(String heavy) {
        String light = "udp,rate=500kbit,ecn=ect1";
        assertThat(Lab.run("duration=15s", "rate=20Mbit", light, heavy)
                        .flows()
                        .get(0)
                        .queueDelay()
                        .p99())
                .isGreaterThan(10);
        assertThat(Lab.run("duration=15s", "rate=20Mbit aqm='dualpi2 protect'", light, heavy)
                        .flows()
                        .get(0)
                        .queueDelay()
                        .p99())
                .isLessThan(5);
    }

    /** A packet takes 0.6 ms, so the third of a burst is the first to wait over 1 ms. */
    @ParameterizedTest
    @CsvSource({"step, 10Gbit, 8", "dualpi2, 10Gbit, 8", "step, 19Mbit, 0", "dualpi2, 19Mbit, 0"})
    void aBurstIntoAStepIsMostlyMarkedAndPacedPacketsAreNot(String queue, String pace, int marks) {
        RunResult run =
                Lab.run("duration=1s warmup=0s", "rate=20Mbit aqm=" + queue, "udp,ecn=ect1,size=14720,rate=" + pace);
        assertThat(run.totalPackets()).isEqualTo(10);
        assertThat(run.flows().get(0).marked()).isEqualTo(marks);
    }

    /** Over 150 packets are on their way at any time. */
    @ParameterizedTest
    @ValueSource(strings = {"pfifo", "dualpi2", "codel", "fq_codel", "pie", "step"})
    void aLimitCountsOnlyQueuedPackets(String queue) {
        String link = "rate=50Mbit aqm='" + queue + " limit 40'";
        assertThat(Lab.run("duration=1s warmup=0s rtt=80ms", link, "udp,rate=48Mbit")
                        .flows()
                        .get(0)
                        .lost())
                .isZero();
        RunResult burst = Lab.run("duration=1s warmup=0s rtt=80ms", link, "udp,rate=1Tbit,size=" + 41 * 1472);
        assertThat(burst.totalPackets())
                .as("one in transmission and 40 behind it")
                .isEqualTo(41);
        assertThat(Lab.run("duration=1s warmup=0s rtt=80ms", link, "udp,rate=1Tbit,size=" + 42 * 1472)
                        .flows()
                        .get(0)
                        .lost())
                .isPositive();
    }
}
