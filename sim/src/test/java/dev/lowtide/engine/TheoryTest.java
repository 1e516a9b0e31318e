package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.result.FlowResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The simulator against what the congestion controls' equations predict. */
class TheoryTest {
    private static final double PAYLOAD_BITS = 1448 * 8;

    /** The mean window in packets, from the rate and the round trip. */
    private static double window(FlowResult flow) {
        return flow.goodputMbps() * 1e3 * flow.rtt().mean() / PAYLOAD_BITS;
    }

    /** Mathis et al. (1997) give 1.22 for periodic signals and 1.31 for random ones. */
    @ParameterizedTest
    @CsvSource({"loss, 0.0005", "loss, 0.004", "mark, 0.0005", "mark, 0.004"})
    void renosWindowGoesAsTheInverseSquareRootOfTheSignal(String signal, double p) {
        RunResult run = Lab.run("duration=120s warmup=10s", "rate=1Gbit aqm=pfifo " + signal + "=" + p, "reno");
        assertThat(window(run.flows().get(0)) * Math.sqrt(p)).isCloseTo(1.22, withinPercentage(15));
    }

    /**
     * With m marks a round, a reduction takes m/2 packets. Prague adds one packet a round, so m is 2. The other two wait
     * 1/m rounds for a mark after each round of reduction: Linux's Prague has m/2 = 1 + 1/m, and DCTCP, which adds
     * nothing in that round, m/2 = 1/m. The RTT is above the virtual one.
     */
    @ParameterizedTest
    @CsvSource({"prague, 0.01, 2", "prague, 0.05, 2", "prague-linux, 0.02, 2.73", "dctcp, 0.02, 1.41"})
    void aScalableWindowGoesAsTheInverseOfTheMarking(String control, double p, double marksPerRound) {
        RunResult run = Lab.run("duration=60s warmup=20s rtt=40ms", "rate=1Gbit aqm=pfifo mark=" + p, control);
        assertThat(window(run.flows().get(0)) * p).isCloseTo(marksPerRound, withinPercentage(20));
    }

    /** A light paced flow reads p_L without the L queue's own marks, which the law leaves out. */
    @Tag("rfc9331:5.2:a")
    @Tag("dualq:2.4:c")
    @ParameterizedTest
    @CsvSource({"dualpi2, 1", "dualpi2, 2", "dualpi2, 4", "curvy_red, 2"})
    void classicSignalsGoAsTheSquareOfL4sMarks(String aqm, int k) {
        RunResult run = Lab.run(
                "duration=40s warmup=10s",
                "rate=20Mbit aqm='" + aqm + " coupling_factor " + k + "'",
                "reno,count=8",
                "udp,rate=500kbit,ecn=ect1,packet_size=200");
        QueueResult l = Lab.queue(run, "L");
        QueueResult c = Lab.queue(run, "C");
        double l4s = (double) l.marked() / (double) l.packets();
        double classic = (double) (c.marked() + c.dropped()) / (double) (c.packets() + c.dropped());
        assertThat(classic).isCloseTo(Math.pow(l4s / k, 2), withinPercentage(15));
    }

    @Test
    void aFullDropTailQueueDelaysByItsLengthOverTheRate() {
        RunResult run = Lab.run("duration=3s", "rate=12Mbit aqm='pfifo limit 50'", "udp,rate=24Mbit");
        assertThat(Lab.queue(run).delay().mean()).isBetween(49.0, 50.0);
        assertThat(Lab.mbps(run, 0)).isCloseTo(12 * 1472.0 / 1500, withinPercentage(0.2));
    }

    @Test
    void anEmptyPathTakesItsBaseRoundTripAndOneTransmissionOnEachLink() {
        RunResult run = new Lab("duration=2s phase_noise=off")
                .link("rate=12Mbit")
                .link("rate=6Mbit")
                .flows("udp,rate=1Mbit,size=1472,start=1s,rtt=30ms")
                .run();
        assertThat(run.flows().get(0).completionMs()).isEqualTo(15 + 1 + 2);
    }
}
