package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static dev.lowtide.queue.dualq.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import dev.lowtide.queue.DropReason;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverloadTest {
    @ParameterizedTest
    @CsvSource({"dualpi2, 20", "dualpi2 ramp derandomize, 20", "curvy_red, 400", "curvy_red integer, 420"})
    @Tag("rfc9331:5.1:e")
    @Tag("rfc9331:5.1:f")
    @Tag("rfc9332:2.5.1.1:e")
    void atTwiceTheRateEveryCodepointLosesHalf(String line, double maxDelayMs) {
        Rig rig = new Rig(line, 30);
        for (Ecn ecn : List.of(Ecn.ECT1, Ecn.ECT0, Ecn.NOT_ECT)) {
            rig.paced(ecn, 20);
        }
        rig.settleAndRun(10 * SECOND, 10 * SECOND);
        for (Rig.Source source : rig.sources) {
            assertThat(source.droppedShare()).isCloseTo(0.5, within(0.02));
            assertThat(source.meanDelayMs()).isLessThan(maxDelayMs);
        }
    }

    /** Curvy RED needs 500 ms × sqrt(0.5) of delay to drop half. */
    @ParameterizedTest
    @CsvSource({"dualpi2, 15", "curvy_red, 354"})
    @Tag("rfc9331:5.1:e")
    @Tag("rfc9332:2.5.2.3:a")
    void anUnresponsiveL4sFlowAloneIsHeldByDropAndRaisesOneAlarm(String line, double delayMs) {
        Rig rig = new Rig(line);
        Rig.Source source = rig.paced(Ecn.ECT1, 24);
        rig.settleAndRun(10 * SECOND, 10 * SECOND);
        assertThat(source.meanDelayMs()).isCloseTo(delayMs, within(delayMs / 10));
        assertThat(rig.reasons).containsExactly(DropReason.OVERLOAD);
        assertThat(rig.overloads).isEmpty();
        assertThat(rig.statistic("overload_episodes")).isEqualTo(1);
        assertThat(rig.statistic("overload_s")).isBetween(18.0, 20.0);

        source.gapNanos = 2 * MS;
        rig.settleAndRun(2 * SECOND, SECOND);
        assertThat(source.dropped).isZero();
        assertThat(rig.overloads).hasSize(1);
        assertThat(rig.overloads.get(0).get(0)).isBetween(0L, SECOND);
        assertThat(rig.overloads.get(0).get(1) / 1e9).isEqualTo(rig.statistic("overload_s"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"dualpi2", "curvy_red"})
    void withOverflowOnlyTheLimitDropsL4s(String name) {
        Rig rig = new Rig(name + " overflow limit 1000");
        Rig.Source source = rig.paced(Ecn.ECT1, 24);
        rig.settleAndRun(5 * SECOND, SECOND);
        assertThat(rig.reasons).containsExactly(DropReason.LIMIT);
        assertThat(source.meanDelayMs()).isCloseTo(1000, within(5.0));
        assertThat(rig.statistic("base_probability")).isEqualTo(0.5);
    }

    @Test
    @Tag("rfc9332:2.5.2.3:b")
    void spellsWithinTheHoldTimeAreOneEpisode() {
        Rig rig = new Rig("dualpi2");
        OverloadAlarm alarm = new OverloadAlarm(100, rig);
        for (long start : new long[] {1000, 1050, 1150, 2000}) {
            alarm.observe(true, start);
            alarm.observe(false, start + 10);
        }
        assertThat(rig.overloads).containsExactly(List.of(1000L, 30L));
        alarm.observe(false, 2110);
        assertThat(rig.overloads).containsExactly(List.of(1000L, 30L), List.of(2000L, 10L));
    }

    @ParameterizedTest
    @CsvSource({"dualpi2, 10", "dualpi2, 20", "dualpi2, 100", "curvy_red, 40", "dualpi2 ramp, 40"})
    void protectionMovesTheFlowThatBuildsTheQueue(String line, double megabits) {
        Rig.Source[] light = new Rig.Source[2];
        for (int on = 0; on < 2; on++) {
            Rig rig = new Rig(line + " protect " + on, megabits);
            light[on] = rig.paced(Ecn.ECT1, 1);
            rig.paced(Ecn.ECT1, megabits * 1.2);
            rig.settleAndRun(3 * SECOND, 10 * SECOND);
        }
        assertThat(light[0].p99DelayMs()).isGreaterThan(10);
        assertThat(light[1].p99DelayMs()).isLessThan(5);
    }

    @Test
    void protectionLeavesFlowsThatBuildNoQueue() {
        Rig rig = new Rig("dualpi2 protect", 1000);
        for (int i = 0; i < 60; i++) {
            rig.paced(Ecn.ECT1, 15);
        }
        rig.run(200 * MS);
        assertThat(rig.statistic("l_forwarded_packets")).isGreaterThan(10_000);
        assertThat(rig.statistic("redirected_packets")).isZero();
    }
}
