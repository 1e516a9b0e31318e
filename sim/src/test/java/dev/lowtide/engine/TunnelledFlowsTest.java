package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.result.RunResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TunnelledFlowsTest {
    private static RunResult run(String link, String tunnel, String... flows) {
        return new Lab("duration=15s")
                .link(link)
                .tunnel("name=vpn " + tunnel)
                .flows(flows)
                .run();
    }

    @Test
    void aFlowQueueSeesOneFlowForAWholeTunnel() {
        RunResult run = run("rate=20Mbit aqm=fq_codel", "", "cubic", "cubic,count=3,tunnel=vpn");
        assertThat(Lab.mbps(run, 0))
                .isCloseTo(Lab.mbps(run, 1) + Lab.mbps(run, 2) + Lab.mbps(run, 3), withinPercentage(15));
    }

    @Test
    void theOuterHeaderTakesRoomFromThePayload() {
        RunResult run = run("rate=10Mbit aqm=pfifo", "overhead=60", "udp,rate=10Mbit,tunnel=vpn");
        assertThat(Lab.mbps(run, 0)).isCloseTo(10 * 1412.0 / 1500, withinPercentage(0.2));
    }

    @Test
    void aNormalTunnelKeepsL4sAndACompatibleOneMakesItClassic() {
        RunResult normal = run("rate=20Mbit", "", "prague,tunnel=vpn");
        assertThat(normal.flows().get(0).queueDelay().mean()).isLessThan(1.5);
        assertThat(normal.flows().get(0).lost()).isZero();
        RunResult compatible = run("rate=20Mbit", "mode=compatibility", "prague,tunnel=vpn");
        assertThat(Lab.queue(compatible, "L").packets()).isZero();
        assertThat(compatible.flows().get(0).lost()).isPositive();
    }

    @Test
    void aLegacyEgressHidesMarksSoTheQueueGrows() {
        RunResult run = run("rate=20Mbit", "egress=legacy", "prague,tunnel=vpn");
        assertThat(run.flows().get(0).queueDelay().mean()).isGreaterThan(5);
        assertThat(Lab.codes(run)).contains("tunnel_hides_marks");
    }

    /** About six L4S packets a millisecond pass a Classic one that waits some 15 ms. */
    @Tag("rfc9331:6.2:a")
    @ParameterizedTest
    @CsvSource({"replay_window=64, true", "replay_window=4096, false", "replay_window=64 associations=ecn, false"})
    void l4sPacketsPushClassicOnesOutOfASmallReplayWindow(String tunnel, boolean drops) {
        RunResult run = new Lab("duration=4s")
                .link("rate=100Mbit")
                .tunnel("name=vpn " + tunnel)
                .flows("udp,rate=70Mbit,ecn=ect1,tunnel=vpn", "cubic,tunnel=vpn")
                .run();
        assertThat(run.tunnels().get(0).counters().tooOld() > 0).isEqualTo(drops);
        assertThat(Lab.codes(run).contains("replay_drops")).isEqualTo(drops);
        assertThat(run.flows().get(0).lost()).isZero();
    }
}
