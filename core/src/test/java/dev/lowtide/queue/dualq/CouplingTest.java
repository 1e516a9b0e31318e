package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static dev.lowtide.queue.dualq.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.packet.Ecn;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CouplingTest {
    /** An unresponsive excess of 4% must be dropped, which fixes p_C; the law then fixes p_L. */
    @ParameterizedTest
    @CsvSource({
        "dualpi2, 2",
        "dualpi2 coupling_factor 1, 1",
        "dualpi2 coupling_factor 3, 3",
        "dualpi2 derandomize, 2",
        "dualpi2 drop_enqueue, 2",
        "curvy_red, 2",
        "curvy_red integer, 2",
        "curvy_red coupling_factor 4, 4",
        "curvy_red curviness 2, 2",
        "curvy_red integer curviness 3 min_th 20ms, 2"
    })
    @Tag("rfc9331:5.2:a")
    @Tag("rfc9331:5.2:b")
    @Tag("rfc9331:5.1:g")
    @Tag("dualq:2.4:c")
    @Tag("dualq:2.4:d")
    @Tag("dualq:2.4:e")
    @Tag("rfc9332:2.5.1:b")
    @Tag("rfc9332:2.5.1:g")
    @Tag("rfc9332:2.5.1:h")
    void classicDropIsTheSquareOfL4sMarkingOverK(String line, double k) {
        Rig rig = new Rig(line, 60);
        Rig.Source l4s = rig.paced(Ecn.ECT1, 20);
        Rig.Source classic = rig.paced(Ecn.NOT_ECT, 40 / 0.96);
        rig.settleAndRun(15 * SECOND, 20 * SECOND);
        assertThat(classic.droppedShare()).isCloseTo(0.04, withinPercentage(5));
        assertThat(Math.pow(l4s.markedShare() / k, 2)).isCloseTo(classic.droppedShare(), withinPercentage(8));
        assertThat(l4s.dropped).isZero();
        assertThat(l4s.p99DelayMs()).isLessThan(1);
    }

    /** At p_C = 4%, Curvy RED's delay is min_th + 2^S_C × 0.04^(1/2U) seconds; the integer form's second is 2^30 ns. */
    @ParameterizedTest
    @CsvSource({
        "dualpi2, 15",
        "dualpi2 target 30ms, 30",
        "curvy_red, 100",
        "curvy_red integer, 107.4",
        "curvy_red scale -3, 25",
        "curvy_red curviness 2, 223.6",
        "curvy_red integer curviness 2, 240.1",
        "curvy_red min_th 20ms, 120"
    })
    @Tag("rfc9332:2.5.2.1:a")
    @Tag("rfc9332:2.5.2.1:b")
    void classicDelaySettlesAtTheOperatingPoint(String line, double expectedMs) {
        Rig rig = new Rig(line, 48);
        Rig.Source classic = rig.paced(Ecn.NOT_ECT, 50);
        rig.settleAndRun(15 * SECOND, 15 * SECOND);
        assertThat(classic.meanDelayMs()).isCloseTo(expectedMs, withinPercentage(4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"dualpi2", "curvy_red"})
    @Tag("rfc9332:2.5.1.1:d")
    @Tag("rfc9331:5.4.1.2:b")
    @Tag("rfc9331:5.4.1.2:c")
    @Tag("rfc9331:5.4.1.2:d")
    void excludedEct1IsMarkedAtTheCoupledProbabilityAndEct0AtTheClassic(String name) {
        Rig rig = new Rig(name + " exclude_address 10.0.0.1", 60);
        Rig.Source excluded = rig.paced(Ecn.ECT1, 10);
        Rig.Source ect0 = rig.paced(Ecn.ECT0, 30);
        rig.paced(Ecn.NOT_ECT, 20 / 0.96);
        rig.settleAndRun(20 * SECOND, 20 * SECOND);
        assertThat(excluded.markedShare()).isCloseTo(0.4, withinPercentage(10));
        assertThat(ect0.markedShare()).isCloseTo(0.04, withinPercentage(15));
        assertThat(excluded.codepointsOut).containsExactlyInAnyOrder(Ecn.ECT1, Ecn.CE);
        assertThat(excluded.meanDelayMs()).isGreaterThan(10);
    }

    /** A standing queue halfway up the ramp gives p_L = 0.5, so Classic senders are due (0.5 / 2)². */
    @ParameterizedTest
    @CsvSource({"ECT1, off, 0.5, 0", "ECT0, off, 0.0625, 0", "NOT_ECT, off, 0, 0.0625", "NOT_ECT, on, 0, 0"})
    @Tag("rfc9332:2.5.1.1:a")
    @Tag("rfc9332:2.5.1.1:b")
    @Tag("rfc9332:2.5.1.1:c")
    @Tag("rfc9331:5.4.1.1:b")
    void eachCodepointInTheLQueueGetsTheSignalThatItsSenderExpects(
            Ecn ecn, String protect, double marked, double dropped) {
        Rig rig = new Rig(
                "dualpi2 admit_protocol udp derandomize step_thresh 1ms range 2ms min_qlen_step 0 alpha 0 beta 0 protect "
                        + protect);
        Rig.Source source = rig.source(ecn);
        for (int i = 0; i < 10_000; i++) {
            rig.send(source);
            rig.nowNanos += 2 * MS;
            rig.serve();
        }
        assertThat(source.markedShare()).isCloseTo(marked, within(0.002));
        assertThat(source.droppedShare()).isCloseTo(dropped, within(0.002));
    }

    @Test
    @Tag("rfc9331:5.1:i")
    @Tag("rfc9331:5.1:j")
    void withL4sOffEct1IsDroppedLikeNotEct() {
        Rig rig = new Rig("dualpi2 l4s off", 48);
        Rig.Source source = rig.paced(Ecn.ECT1, 50);
        rig.settleAndRun(10 * SECOND, 10 * SECOND);
        assertThat(source.marked).isZero();
        assertThat(source.droppedShare()).isCloseTo(0.04, withinPercentage(5));
        assertThat(rig.statistic("l_arrived_packets")).isZero();
    }

    @Test
    void theBaseAqmIsSilentBelowTwoFullPackets() {
        Rig rig = new Rig("dualpi2");
        Rig.Source source = rig.source(Ecn.NOT_ECT);
        rig.send(source, 5);
        rig.nowNanos = 10 * SECOND;
        rig.run(SECOND);
        assertThat(source.dropped).isEqualTo(3);
        assertThat(source.delivered()).isEqualTo(2);
    }

    @Test
    void curvyRedStopsMarkingL4sWhenClassicTrafficEnds() {
        Rig rig = new Rig("curvy_red min_backlog 0");
        Rig.Source l4s = rig.paced(Ecn.ECT1, 2);
        Rig.Source classic = rig.paced(Ecn.NOT_ECT, 11);
        rig.run(5 * SECOND);
        assertThat(l4s.marked).isPositive();
        classic.nextNanos = Long.MAX_VALUE;
        rig.settleAndRun(SECOND, SECOND);
        assertThat(l4s.marked).isZero();
    }
}
