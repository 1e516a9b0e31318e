package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.result.LinkResult;
import dev.lowtide.scenario.Scenario;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are those of Linux 6.18's own TCP, from scripts/compare-linux. */
class LinuxAgreementTest {
    @ParameterizedTest
    @CsvSource({
        "50Mbit, step, cubic, 0.626, 0.22",
        "50Mbit, step threshold 5ms, cubic, 0.959, 1.56",
        "10Mbit, step threshold 5ms, reno, 0.733, 1.70",
        "10Mbit, fq_codel, reno, 0.939, 4.68",
        "10Mbit, pie ecn, cubic, 0.991, 15.43"
    })
    void utilisationAndDelayAreTheKernels(String rate, String queue, String flow, double utilization, double meanMs) {
        LinkResult link = Simulation.run(
                        Scenario.of("duration=30s rtt=20ms", "rate=" + rate + " aqm='" + queue + "'", flow))
                .links()
                .get(0);
        assertThat(link.utilization()).isBetween(utilization - 0.05, utilization + 0.05);
        assertThat(link.queues().get(0).delay().mean()).isBetween(0.75 * meanMs, 1.25 * meanMs);
    }
}
