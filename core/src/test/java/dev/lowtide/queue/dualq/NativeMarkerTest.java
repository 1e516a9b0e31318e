package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static dev.lowtide.queue.dualq.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NativeMarkerTest {
    /** At 20 Mbit/s the nth packet, from 0, waits n × 0.6 ms and leaves 9 - n behind it. */
    @ParameterizedTest
    @CsvSource({
        "dualpi2, 8",
        "curvy_red, 8",
        "dualpi2 ramp, 8",
        "dualpi2 step_thresh 3ms, 4",
        "dualpi2 step_thresh 5p, 4",
        "curvy_red step_thresh 7500B, 3",
        "dualpi2 min_qlen_step 7, 3",
        "dualpi2 burst 6ms, 0",
        "dualpi2 burst 4ms, 2",
        "dualpi2 step_thresh 2p burst 6ms, 0",
        "dualpi2 derandomize step_thresh 0p range 8p min_qlen_step 0, 5",
        "dualpi2 derandomize step_thresh 0B range 12000B min_qlen_step 0, 5"
    })
    @Tag("rfc9331:5.2:c")
    @Tag("rfc9332:2.5.1:c")
    void tenPacketsBackToBackAreMarkedAboveTheThreshold(String line, int expected) {
        Rig rig = new Rig(line, 20);
        Rig.Source source = rig.source(Ecn.ECT1);
        rig.send(source, 10);
        rig.run(SECOND);
        assertThat(source.delivered()).isEqualTo(10);
        assertThat(source.marked).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"dualpi2", "curvy_red"})
    void tenPacedPacketsAreNotMarked(String line) {
        Rig rig = new Rig(line, 20);
        Rig.Source source = rig.source(Ecn.ECT1);
        for (int i = 0; i < 10; i++) {
            rig.send(source);
            rig.run(600_000);
        }
        assertThat(source.delivered()).isEqualTo(10);
        assertThat(source.marked).isZero();
    }

    @ParameterizedTest
    @CsvSource({"800, 0", "900, 0.25", "1100, 0.75", "1200, 1"})
    void theRampRisesFrom800To1200Microseconds(long waitMicros, double expected) {
        Rig rig = new Rig("dualpi2 ramp derandomize min_qlen_step 0");
        Rig.Source source = rig.source(Ecn.ECT1);
        for (int i = 0; i < 1000; i++) {
            rig.send(source);
            rig.nowNanos += waitMicros * 1000;
            rig.serve();
        }
        assertThat(source.markedShare()).isCloseTo(expected, within(0.002));
    }

    /** Bursts of 40 packets every 4 ms exactly fill 120 Mbit/s, on top of whatever queue stands. */
    @ParameterizedTest
    @CsvSource({
        "dualpi2, 0, 0.7, 0.8",
        "dualpi2 burst 4ms, 0, 0, 0",
        "curvy_red burst 4ms, 0, 0, 0",
        "dualpi2 burst 4ms, 15, 0.99, 1"
    })
    void aBurstAllowanceSparesPassingBurstsButNotAStandingQueue(String line, int standing, double least, double most) {
        Rig rig = new Rig(line, 120);
        Rig.Source source = rig.source(Ecn.ECT1);
        rig.send(source, standing);
        for (int i = 0; i < 500; i++) {
            rig.send(source, 40);
            rig.run(4 * MS);
        }
        assertThat(source.markedShare()).isBetween(least, most);
    }
}
