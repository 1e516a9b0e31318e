package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.result.FlowResult;
import dev.lowtide.result.RunResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UdpTransportTest {
    private static final String SHORT = "duration=15s warmup=5s rtt=20ms";

    @ParameterizedTest
    @ValueSource(strings = {"", "reports=25ms"})
    void pragueFillsTheLinkWithAShortQueue(String feedback) {
        RunResult run = Lab.run(SHORT, "rate=50Mbit", "prague transport=udp " + feedback);
        assertThat(Lab.utilization(run)).isGreaterThan(0.9);
        assertThat(Lab.queue(run, "L").delay().p99()).isLessThan(3);
        assertThat(run.flows().get(0).lost()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"prague", "cubic"})
    void itSharesWithTcp(String other) {
        RunResult run = Lab.run("duration=40s rtt=20ms", "rate=30Mbit", "prague transport=udp", other);
        assertThat(Lab.mbps(run, 0) / Lab.mbps(run, 1)).isBetween(0.5, 2.0);
    }

    @Test
    void aTransferEndsDespiteLossAndReordering() {
        RunResult run =
                Lab.run("duration=20s warmup=0s", "rate=20Mbit loss=2% reorder=5%", "prague transport=udp size=1MB");
        assertThat(run.flows().get(0).lost()).isPositive();
        assertThat(run.flows().get(0).completionMs()).isBetween(8 * 1024 * 1024 / 20e3, 10_000.0);
    }

    @Test
    void aCapIsOfPayload() {
        assertThat(Lab.mbps(Lab.run(SHORT, "rate=50Mbit", "prague transport=udp rate=5Mbit"), 0))
                .isBetween(4.95, 5.05);
    }

    @Test
    void videoFollowsTheLinkDown() {
        RunResult run = Lab.run(SHORT, "rate=40Mbit at=3s:rate=10Mbit", "prague transport=udp app=video");
        assertThat(Lab.mbps(run, 0)).isBetween(6.0, 10.0);
        assertThat(run.flows().get(0).messages().delay().p99()).isLessThan(60);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "reports=25ms"})
    void withReEcnItDeclaresTheCongestionThatItMeets(String feedback) {
        RunResult run = Lab.run(
                "domain=re-ecn duration=60s warmup=5s rtt=10ms",
                "rate=20Mbit aqm=\"red ecn\" mark=2% dropper=on",
                "reno transport=udp feedback=re-ecn " + feedback);
        FlowResult flow = run.flows().get(0);
        double met = (double) flow.marked() / (double) flow.packets();
        assertThat(met).isBetween(0.015, 0.025);
        assertThat(run.links().get(0).border().wholePath()).isCloseTo(met, within(0.002));
        assertThat(flow.lost()).isZero();
    }

    @Test
    void withReEcnAFlowThatUnderstatesIsDropped() {
        RunResult run = Lab.run(
                "domain=re-ecn duration=30s warmup=5s rtt=10ms",
                "rate=20Mbit aqm=\"red ecn\" mark=2% dropper=on",
                "reno transport=udp feedback=re-ecn understate=50%");
        assertThat(run.flows().get(0).lost()).isPositive();
    }
}
