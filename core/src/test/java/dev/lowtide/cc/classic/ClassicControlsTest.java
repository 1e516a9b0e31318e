package dev.lowtide.cc.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicControlsTest {
    private static final long MS = 1_000_000;

    /** Feeds a control one ACK per segment, as a path with a constant round trip would. */
    private static final class Flow {
        final CongestionControl control;
        final AckSample ack = new AckSample();
        long rttNanos;
        long nowNanos;

        Flow(String line, long rttMillis) {
            control = CongestionControlType.parse(line);
            rttNanos = rttMillis * MS;
            control.start(0, 1000, rttNanos, Feedback.ACCURATE);
            nowNanos = rttNanos;
        }

        long window() {
            return control.windowBytes() / 1000;
        }

        void ack(long afterNanos, boolean marked) {
            nowNanos += afterNanos;
            ack.nowNanos = nowNanos;
            ack.sentNanos = nowNanos - rttNanos;
            ack.rttNanos = rttNanos;
            ack.smoothedRttNanos = rttNanos;
            ack.deliveredPackets = 1;
            ack.deliveredBytes = 1000;
            ack.markedPackets = marked ? 1 : 0;
            ack.markedBytes = marked ? 1000 : 0;
            control.onAck(ack);
        }

        void ack() {
            ack(rttNanos / window(), false);
        }

        void runUntil(long nanos) {
            while (nowNanos < nanos) {
                ack();
            }
        }

        void growTo(int segments) {
            while (window() < segments) {
                ack();
            }
        }

        void lose() {
            control.onLoss(nowNanos, nowNanos - rttNanos);
        }

        /** A round whose ACKs come in one train, evenly spaced. */
        void train(long gapNanos) {
            long startNanos = nowNanos;
            for (long left = window(); left > 0; left--) {
                ack(gapNanos, false);
            }
            nowNanos = Math.max(nowNanos, startNanos + rttNanos);
        }
    }

    @Test
    void renoDoublesHalvesOncePerRoundAndThenAddsOne() {
        Flow flow = new Flow("reno", 100);
        flow.train(1);
        flow.train(1);
        assertThat(flow.window()).isEqualTo(40);
        flow.lose();
        flow.ack();
        flow.lose();
        flow.ack(MS, true);
        assertThat(flow.window()).isEqualTo(20);
        flow.runUntil(flow.nowNanos + 1150 * MS);
        assertThat(flow.window()).isEqualTo(30);
    }

    @Test
    void repeatedTimeoutsHalveTheThresholdOnce() {
        Flow flow = new Flow("reno", 100);
        flow.growTo(40);
        flow.control.onTimeout(flow.nowNanos, false);
        flow.control.onTimeout(flow.nowNanos, true);
        assertThat(flow.window()).isEqualTo(1);
        for (int i = 0; i < 30; i++) {
            flow.ack();
        }
        assertThat(flow.window()).isEqualTo(20);
    }

    @Test
    void aRealLossAfterAnUndoneOneStillCounts() {
        Flow flow = new Flow("reno", 100);
        flow.growTo(40);
        flow.lose();
        flow.control.onSpuriousLoss();
        assertThat(flow.window()).isEqualTo(40);
        flow.lose();
        assertThat(flow.window()).isEqualTo(20);
    }

    @Test
    void anUnusedWindowDoesNotGrowAndDecaysInSilence() {
        Flow flow = new Flow("cubic hystart=off", 100);
        flow.growTo(80);
        flow.ack.applicationLimited = true;
        flow.train(MS);
        assertThat(flow.window()).isEqualTo(80);
        flow.control.onIdle(600 * MS, 2);
        assertThat(flow.window()).isEqualTo(20);
        flow.control.onIdle(6000 * MS, 20);
        assertThat(flow.window()).isEqualTo(10);
    }

    /** RFC 9438 Figure 1: W(t) = 0.4 (t - K)^3 + W_max, where the round of the reduction does not count. */
    @Test
    void cubicFollowsItsCurve() {
        Flow flow = new Flow("cubic hystart=off", 100);
        flow.growTo(1000);
        flow.lose();
        assertThat(flow.window()).isEqualTo(700);
        long startNanos = flow.nowNanos + flow.rttNanos;
        for (int seconds = 1; seconds <= 18; seconds++) {
            flow.runUntil(startNanos + MS * 1000 * seconds);
            assertThat((double) flow.window())
                    .isCloseTo(1000 + 0.4 * Math.pow(seconds - Math.cbrt(300 / 0.4), 3), within(4.0));
        }
    }

    /** RFC 9438 §4.7: after a loss at 700, below the last peak, the plateau is at 0.85 of that. */
    @ParameterizedTest
    @CsvSource({"on,595,6400", "off,700,8100"})
    void fastConvergenceLowersThePlateau(String setting, long plateau, long afterMillis) {
        Flow flow = new Flow("cubic hystart=off fast_convergence=" + setting, 100);
        flow.growTo(1000);
        flow.lose();
        flow.nowNanos += flow.rttNanos;
        flow.lose();
        flow.runUntil(flow.nowNanos + afterMillis * MS);
        assertThat(flow.window()).isBetween(plateau - 2, plateau + 1);
    }

    /** RFC 9438 Tables 1 and 2, for Reno and for C = 0.4. */
    @ParameterizedTest
    @CsvSource({
        "reno,100,1000,38",
        "reno,100,10000,120",
        "cubic,100,10000,187",
        "cubic,100,100000,1054",
        "cubic,10,10000,120",
        "cubic,10,100000,379"
    })
    void theMeanWindowFollowsTheResponseFunction(String name, int rttMillis, int packetsPerLoss, double window) {
        Flow flow = new Flow(name.equals("cubic") ? "cubic hystart=off fast_convergence=off" : name, rttMillis);
        flow.growTo((int) window);
        long startNanos = 0;
        for (int loss = 0; loss < 40; loss++) {
            startNanos = loss == 30 ? flow.nowNanos : startNanos;
            flow.lose();
            for (int i = 0; i < packetsPerLoss; i++) {
                flow.ack();
            }
        }
        assertThat(10.0 * packetsPerLoss * flow.rttNanos / (flow.nowNanos - startNanos))
                .isCloseTo(window, within(0.08 * window));
    }

    /** At one ACK per millisecond, the train of the round of 80 is the first to last half of the 100 ms. */
    @Test
    void hyStartEndsSlowStartOnALongTrain() {
        Flow flow = new Flow("cubic", 100);
        for (int round = 0; round < 4; round++) {
            flow.train(MS);
        }
        assertThat(flow.window()).isBetween(130L, 136L);
    }

    /** The threshold is an eighth of the least round trip. */
    @ParameterizedTest
    @CsvSource({"112,80,80", "113,48,50"})
    void hyStartEndsSlowStartOnARisingDelay(long rttMillis, long least, long most) {
        Flow flow = new Flow("cubic", 100);
        flow.train(1);
        flow.train(1);
        flow.nowNanos += (rttMillis - 100) * MS;
        flow.rttNanos = rttMillis * MS;
        flow.train(1);
        assertThat(flow.window()).isBetween(least, most);
    }

    /** RFC 8257 §3.3: alpha starts at 1 and moves a sixteenth of the way each round. */
    @Test
    void dctcpCutsByHalfOfAlphaAndByHalfOnLoss() {
        Flow flow = new Flow("dctcp", 100);
        for (int round = 0; round < 6; round++) {
            flow.train(1);
        }
        double alpha = Math.pow(15.0 / 16, 7);
        flow.ack(1, true);
        assertThat((double) flow.window()).isCloseTo(640 * (1 - alpha / 2), within(1.0));
        flow.runUntil(flow.nowNanos + 200 * MS);
        long before = flow.window();
        flow.lose();
        assertThat(flow.window()).isEqualTo(before / 2);
    }

    @Test
    void dctcpBarelyCutsForALoneMarkAfterManyCleanRounds() {
        Flow flow = new Flow("dctcp", 100);
        flow.growTo(1000);
        flow.ack.applicationLimited = true;
        flow.runUntil(flow.nowNanos + 15_000 * MS);
        flow.ack(1, true);
        assertThat(flow.window()).isBetween(998L, 1000L);
    }
}
