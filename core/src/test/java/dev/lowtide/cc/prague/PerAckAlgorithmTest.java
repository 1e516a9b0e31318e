package dev.lowtide.cc.prague;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.cc.AckSample;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The integer implementation against section 2.2 of the per-ACK paper. */
class PerAckAlgorithmTest {
    private static final long RTT_NANOS = 50_000_000;

    /** The paper's algorithm and nothing else. */
    private static final String PAPER =
            "fallback=off proportional=off search=off burst_filter=off fractional=off smooth_start=off virtual_rtt=0ms";

    /** Section 2.2.3 in real numbers, but a mark renews the round of reduction, and the marked share is 1 at most. */
    private static final class RealNumbers {
        double window;
        double upscaled = Double.NaN;
        long reducingFromNanos = -1;

        void onPacket(AckSample ack, boolean marked) {
            if (Double.isNaN(upscaled)) {
                upscaled = 16 * window;
            }
            upscaled += (marked ? 1 : 0) - upscaled / (16 * window);
            reducingFromNanos = marked ? ack.nowNanos : ack.sentNanos >= reducingFromNanos ? -1 : reducingFromNanos;
            window +=
                    (marked ? 0 : 1 / window) - (reducingFromNanos < 0 ? 0 : Math.min(1, upscaled / (16 * window)) / 2);
            window = Math.max(2, window);
        }
    }

    @Tag("perack:2.2.1:a")
    @Tag("perack:2.2.1:b")
    @Tag("perack:2.2.1:d")
    @Tag("perack:2.2.2:c")
    @Tag("perack:2.2.3:a")
    @Tag("perack:2.2.3:b")
    @Tag("perack:4:b")
    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.02, 0.1})
    void theWindowFollowsTheSameAlgorithmInRealNumbers(double probability) {
        Loop loop = new Loop(PAPER, RTT_NANOS).grownTo(500);
        RealNumbers model = new RealNumbers();
        model.window = loop.window();
        Random random = new Random(1);
        for (int packet = 0; packet < 100_000; packet++) {
            boolean marked = packet == 0 || random.nextDouble() < probability;
            loop.acknowledge(1, marked ? 1 : 0);
            model.onPacket(loop.ack, marked);
            assertThat(loop.window()).isCloseTo(model.window, withinPercentage(0.5));
        }
    }

    @Tag("perack:2.2.2:e")
    @Tag("rfc9331:4.3:a")
    @ParameterizedTest
    @CsvSource({"20, 1", "20, 2", "200, 4", "2000, 8"})
    void regularMarksSettleAtTwoPerRoundHoweverPacketsAreAcknowledged(int spacing, int perAck) {
        Loop loop = new Loop(PAPER, RTT_NANOS).grownTo(2 * spacing);
        for (long packet = 0; packet < 12L * spacing * spacing + 50_000; packet += perAck) {
            loop.acknowledge(perAck, packet % spacing == 0 ? 1 : 0);
        }
        // The increase (1 - p) / W balances the decrease p / 2.
        assertThat(loop.window()).isCloseTo(2.0 * (spacing - 1), withinPercentage(5));
    }

    @Tag("perack:2.2.2:a")
    @Tag("perack:2.2.2:b")
    @Test
    void oneMarkReducesForOneRoundByHalfTheAverage() {
        Loop loop = new Loop(PAPER + " gain=1/256", RTT_NANOS).grownTo(1000);
        loop.acknowledge(1, 1);
        assertThat(loop.window()).isGreaterThan(999);
        loop.passRounds(1);
        // Every packet takes off half a packet, and a shrinking window has fewer of them: dW/dt = -W/2.
        double reduced = loop.window();
        assertThat(reduced).isCloseTo(1000 * Math.exp(-0.5), withinPercentage(8));
        loop.passRounds(5);
        assertThat(loop.window()).isCloseTo(reduced + 5, within(0.6));
    }

    @Tag("perack:4:a")
    @ParameterizedTest
    @ValueSource(strings = {"ack-once", "round"})
    void theOtherAveragesCutOncePerRound(String ewma) {
        Loop loop = new Loop(PAPER + " ewma=" + ewma, RTT_NANOS).grownTo(1000);
        loop.acknowledge(1, 1);
        assertThat(loop.window()).isCloseTo(500, within(1.0));
        for (int packet = 0; packet < 100; packet++) {
            loop.acknowledge(1, 1);
        }
        assertThat(loop.window()).isCloseTo(500, within(1.0));
    }

    @Tag("perack:2.2.2:d")
    @Test
    void withoutFractionsTheWindowStopsAtTwoPackets() {
        Loop loop = new Loop(PAPER, RTT_NANOS);
        for (int packet = 0; packet < 1000; packet++) {
            loop.acknowledge(1, 1);
        }
        assertThat(loop.window()).isEqualTo(2);
    }

    @Tag("perack:3.2:a")
    @Test
    void anApplicationLimitedFlowReducesByHalfItsFlightAndDoesNotGrow() {
        Loop loop = new Loop(PAPER + " gain=1/256", RTT_NANOS).grownTo(1000);
        loop.ack.applicationLimited = true;
        loop.ack.flightBytes = 100 * Loop.SEGMENT_BYTES;
        loop.acknowledge(1, 1);
        loop.passRounds(10);
        assertThat(loop.window()).isCloseTo(950, within(1.0));
    }

    @Tag("perack:2.2.1:c")
    @Tag("perack:2.2.3:d")
    @Test
    void stepsOfEitherSignAddUpExactly() {
        Carry carry = new Carry();
        Random random = new Random(1);
        long exact = 0;
        long total = 0;
        for (int step = 0; step < 10_000; step++) {
            long value = random.nextInt(201) - 100L;
            exact += 3 * value;
            total += carry.scale(value, 3, 1000);
            assertThat(total).isEqualTo(Math.floorDiv(exact, 1000));
        }
    }

    @Tag("rfc9331:4.3:c")
    @Test
    void lossesFromOneRoundHalveTheWindowOnceAndGrowthIsThenRenos() {
        Loop loop = new Loop("", RTT_NANOS).grownTo(1000);
        loop.prague.onLoss(loop.ack.nowNanos, loop.ack.sentNanos);
        loop.prague.onLoss(loop.ack.nowNanos, loop.ack.sentNanos + 1);
        assertThat(loop.window()).isEqualTo(500);
        loop.passRounds(100);
        assertThat(loop.window()).isCloseTo(600, within(1.0));
    }
}
