package dev.lowtide.queue.aqm;

import static dev.lowtide.queue.aqm.Bottleneck.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PieTest {
    private static PieController controller() {
        return new PieController(15 * MS, 0.125, 1.25);
    }

    @Test
    void theFirstStepIsTheRfcsFormulaAtTheLowestGain() {
        PieController controller = controller();
        controller.update(35 * MS, false);
        assertThat(controller.probability()).isCloseTo((0.125 * 0.020 + 1.25 * 0.035) / 2048, within(1e-12));
    }

    @Test
    void aHighProbabilityRisesTwoPercentAtMostAndTwoMoreAbove250Ms() {
        PieController controller = controller();
        while (controller.probability() < 0.1) {
            controller.update(30 * MS, false);
        }
        double before = controller.probability();
        controller.update(200 * MS, false);
        assertThat(controller.probability() - before).isCloseTo(0.02, within(1e-9));
        controller.update(300 * MS, false);
        assertThat(controller.probability() - before).isCloseTo(0.06, within(1e-9));
    }

    @Test
    void skippingUpdatesEqualsTakingThemOneByOne() {
        SeededRandom random = new SeededRandom(3);
        PieController lazy = controller();
        PieController eager = controller();
        for (int round = 0; round < 500; round++) {
            boolean empty = random.chance(0.2);
            long delayNanos = empty ? 0 : random.below(random.chance(0.1) ? 400 * MS : 30 * MS);
            long repeats = random.below(1000);
            lazy.update(delayNanos, empty);
            lazy.repeat(repeats, empty);
            for (long i = 0; i <= repeats; i++) {
                eager.update(delayNanos, empty);
            }
            assertThat(lazy.probability()).isEqualTo(eager.probability());
            assertThat(lazy.isCalm()).isEqualTo(eager.isCalm());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pie", "pie dq_rate_estimator"})
    void aBurstPassesFor150MsAgainAfterACenturyOfIdleness(String line) {
        Bottleneck link = new Bottleneck(line);
        for (int round = 0; round < 2; round++) {
            long startNanos = link.nowNanos;
            link.dropNanos.clear();
            link.hold(200, Ecn.NOT_ECT, 1000);
            assertThat(link.dropNanos.get(0) - startNanos).isBetween(150 * MS, 300 * MS);
            link.drain(MS);
            link.nowNanos += Duration.ofDays(36_500).toNanos();
            assertThat(link.statistic("probability")).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pie", "pie dq_rate_estimator"})
    void holdsTheTargetAgainstAnUnresponsiveFlow(String line) {
        Bottleneck link = new Bottleneck(line);
        long waitedNanos = 0;
        for (int ms = 0; ms < 30_000; ms++) {
            link.offer(ms % 4 == 0 ? 2 : 1, Ecn.NOT_ECT);
            link.nowNanos += MS;
            Packet packet = link.take();
            waitedNanos += ms >= 20_000 && packet != null ? link.nowNanos - packet.enqueuedNanos : 0;
        }
        assertThat(waitedNanos / 10_000).isBetween(13 * MS, 17 * MS);
    }

    @Test
    void marksUpToTenPercentAndDropsAbove() {
        Bottleneck link = new Bottleneck("pie ecn");
        while (link.statistic("probability") <= 0.1) {
            assertThat(link.dropped).isEmpty();
            link.hold(30, Ecn.ECT0, 1);
        }
        int marks = link.markNanos.size();
        link.hold(30, Ecn.ECT0, 200);
        assertThat(link.markNanos).isNotEmpty().hasSize(marks);
        assertThat(link.reasons).containsOnly(DropReason.OVERLOAD);
    }

    @Test
    void bytemodeSparesSmallPackets() {
        assertThat(smallDrops("pie bytemode")).isLessThan(smallDrops("pie") / 5);
    }

    private static int smallDrops(String line) {
        Bottleneck link = new Bottleneck(line);
        link.hold(100, Ecn.NOT_ECT, 600);
        link.dropped.clear();
        for (int i = 0; i < 800; i++) {
            link.offer(2, Ecn.NOT_ECT, 60);
        }
        return link.dropped.size();
    }
}
