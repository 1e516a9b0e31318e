package dev.lowtide.queue.aqm;

import static dev.lowtide.queue.aqm.Bottleneck.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueSpec;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedTest {
    private static final String RED = "red limit 400000 min 30000 max 90000 avpkt 1000 burst 55 ";

    /** The expected values are those that tc 6.1 sends to the kernel; the last is entry 200 of its idle table. */
    @ParameterizedTest
    @CsvSource({
        "limit 400000 min 30000 max 90000 avpkt 1000 burst 55 bandwidth 10Mbit, 30000, 90000, 5, 15, 16",
        "limit 400000 avpkt 1000 bandwidth 50Mbit, 33333, 100000, 5, 13, 20",
        "limit 150000 avpkt 1000 bandwidth 50Mbit, 12500, 37500, 4, 12, 21",
        "limit 8Mb avpkt 1500 bandwidth 1Gbit, 699050, 2097152, 9, 13, 17",
        "limit 60000 min 6000 avpkt 500 burst 40 bandwidth 512kbit, 6000, 18000, 6, 19, 13",
    })
    void derivesTheConstantsThatTcDoes(String line, long min, long max, int weightLog, int cellLog, int halvings) {
        Settings settings = QueueSpec.parse("red " + line).settings();
        RedAveraging averaging = RedAveraging.of(settings);
        assertThat(settings.get(RedType.MIN)).isEqualTo(min);
        assertThat(settings.get(RedType.MAX)).isEqualTo(max);
        assertThat(averaging.weightLog()).isEqualTo(weightLog);
        assertThat(averaging.cellLog()).isEqualTo(cellLog);
        assertThat(averaging.afterIdle(1L << 30, 200_000L << cellLog)).isEqualTo(1L << (30 - halvings));
    }

    @Test
    void theConfiguredBurstPassesUnmarked() {
        Bottleneck link = new Bottleneck(RED + "probability 1");
        for (int i = 0; i < 55; i++) {
            link.offer(1, Ecn.NOT_ECT, 1000);
        }
        assertThat(link.dropped).isEmpty();
        assertThat(link.statistic("average_bytes")).isBetween(25_000.0, 30_000.0);
    }

    @Test
    void gapsBetweenMarksAreUniformUpToTheInverseOfTheProbability() {
        Bottleneck link = new Bottleneck(RED + "ecn probability 0.1");
        link.hold(41, Ecn.ECT0, 1000);
        link.markNanos.clear();
        link.hold(41, Ecn.ECT0, 21_000);
        // Midway the probability is 0.05, so gaps are 1 to 20 packets, with a mean of 10.5.
        assertThat(link.markNanos.size()).isBetween(1900, 2100);
        for (int i = 1; i < link.markNanos.size(); i++) {
            assertThat(link.markNanos.get(i) - link.markNanos.get(i - 1)).isLessThanOrEqualTo(20 * MS);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "'', ECT0, dropped",
        "ecn, ECT0, CE",
        "ecn, NOT_ECT, dropped",
        "ecn harddrop, ECT0, dropped",
        "ecn nodrop, NOT_ECT, NOT_ECT",
        "ecn nodrop harddrop, NOT_ECT, dropped"
    })
    void aboveMaxEveryPacketIsSignalled(String flags, Ecn ecn, String fate) {
        Bottleneck link = new Bottleneck(RED + flags);
        link.offer(200, Ecn.ECT0);
        Packet packet = link.offer(1, ecn, 1500);
        assertThat(link.dropped.contains(packet) ? "dropped" : packet.ecn.name())
                .isEqualTo(fate);
    }

    @Test
    void adaptiveAddsAQuarterUpToOnePercentAndTakesATenthEachHalfSecond() {
        Bottleneck link = new Bottleneck(RED + "ecn adaptive");
        link.hold(55, Ecn.ECT0, 1100);
        assertThat(link.statistic("max_probability")).isCloseTo(0.02 * 1.25 * 1.25, within(1e-9));
        link.hold(55, Ecn.ECT0, 2000);
        assertThat(link.statistic("max_probability")).isCloseTo(0.02 * Math.pow(1.25, 4) + 0.02, within(1e-9));
        link.hold(55, Ecn.ECT0, 30_000);
        assertThat(link.statistic("max_probability")).isBetween(0.5, 0.51);
        link.drain(0);
        link.nowNanos += Duration.ofDays(36_500).toNanos();
        assertThat(link.statistic("max_probability")).isBetween(0.009, 0.01);
        assertThat(link.statistic("average_bytes")).isZero();
    }
}
