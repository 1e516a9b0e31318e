package dev.lowtide.live.emulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.engine.Simulation;
import dev.lowtide.live.bridge.LiveResult;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.result.Finding;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmulationTest {
    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @BeforeEach
    void needsNamespaces() {
        namespaces.create();
    }

    /** With the clock taken out, any difference is a field that the codecs or the kernel lost or changed. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "l4s | rate=20Mbit loss=0.5% | prague;cubic rtt=33ms dscp=10",
                "l4s | rate=20Mbit | prague transport=udp;prague transport=udp app=video reports=21ms",
                "l4s | rate=20Mbit aqm=fq_codel | cubic app=web rate=5Mbit;udp app=video rate=3Mbit ecn=ect1",
                "re-ecn | rate=20Mbit aqm=pie mark=2% dropper=on | reno feedback=re-ecn understate=50% reconnect=701ms"
            })
    void crossingTheKernelChangesNothingButTime(String domain, String link, String flows) {
        Scenario scenario = Scenario.of("duration=2s domain=" + domain, link, flows.split(";", -1));
        RunResult simulated = Simulation.run(scenario);
        try (Emulation emulation = new Emulation()) {
            LiveResult live = emulation.runInVirtualTime(scenario, nanos -> true);
            assertThat(live.self().lostOutside()).isZero();
            assertThat(live.self().packets())
                    .isGreaterThanOrEqualTo(2 * simulated.totalPackets())
                    .isPositive();
            assertThat(live.run().flows()).isEqualTo(simulated.flows());
            assertThat(live.run().links()).isEqualTo(simulated.links());
        }
    }

    @Test
    void takesRealTimeAndAgreesWithTheSimulator() {
        Scenario scenario = Scenario.of("duration=3s warmup=1s", "rate=20Mbit", "prague", "udp rate=8Mbit");
        RunResult simulated = Simulation.run(scenario);
        try (Emulation emulation = new Emulation()) {
            long startNanos = System.nanoTime();
            RunResult run = emulation.run(scenario, null, nanos -> true).run();
            assertThat(System.nanoTime() - startNanos).isGreaterThan(3_000_000_000L);
            assertThat(run.isPartial()).isFalse();
            assertThat(run.flows().get(1).goodputMbps()).isCloseTo(8, within(2.0));
            assertThat(run.flows().getFirst().goodputMbps())
                    .isCloseTo(simulated.flows().getFirst().goodputMbps(), withinPercentage(60));
            assertThat(Objects.requireNonNull(run.flows().getFirst().rtt()).p50())
                    .as("the base round trip, and four crossings")
                    .isGreaterThan(20);
        }
    }

    @Test
    void aRunThatTheMachineCannotFollowEndsAndSaysSo() {
        Scenario scenario = Scenario.of("duration=1000s", "rate=1Tbit", "udp rate=500Gbit");
        try (Emulation emulation = new Emulation()) {
            RunResult run = emulation.run(scenario, null, nanos -> true).run();
            assertThat(run.isPartial()).isTrue();
            assertThat(run.findings()).extracting(Finding::code).contains("fell_behind", "could_not_keep_up");
        }
    }
}
