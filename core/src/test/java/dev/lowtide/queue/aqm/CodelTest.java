package dev.lowtide.queue.aqm;

import static dev.lowtide.queue.aqm.Bottleneck.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.queue.DropReason;
import org.junit.jupiter.api.Test;

class CodelTest {
    @Test
    void signalsAfterAnIntervalThenAtLinuxsApproximationOfTheControlLaw() {
        Bottleneck link = new Bottleneck("codel ecn");
        link.hold(20, Ecn.ECT0, 320);
        // Above the target from 5 ms. Newton's steps from 1 give gaps of 100, 50 and 56.25 ms.
        assertThat(link.markNanos).containsExactly(106 * MS, 206 * MS, 256 * MS, 313 * MS);
        assertThat(link.dropped).isEmpty();
    }

    @Test
    void signalsGrowWithTheSquareOfTime() {
        Bottleneck link = new Bottleneck("codel ecn");
        link.hold(20, Ecn.ECT0, 5106);
        // The sum of 1/sqrt(k) to n is 2 sqrt(n) - 1.46, which is 50 intervals at n = 662.
        assertThat(link.markNanos.size()).isBetween(655, 675);
    }

    @Test
    void dropsEcnCapablePacketsUnlessAskedToMark() {
        Bottleneck link = new Bottleneck("codel");
        link.hold(20, Ecn.ECT0, 210);
        assertThat(link.dropNanos).containsExactly(106 * MS, 206 * MS);
        assertThat(link.markNanos).isEmpty();
    }

    @Test
    void leavesAloneAQueueBelowTheTargetOrOfOneMtu() {
        Bottleneck shortQueue = new Bottleneck("codel");
        shortQueue.hold(4, Ecn.NOT_ECT, 1000);
        Bottleneck slowLink = new Bottleneck("codel target 100us");
        slowLink.hold(2, Ecn.NOT_ECT, 1000);
        assertThat(shortQueue.dropped).isEmpty();
        assertThat(slowLink.dropped).isEmpty();
    }

    @Test
    void resumesARecentRateAndForgetsAnOldOne() {
        assertThat(firstGapAfterAPause(200 * MS)).isLessThan(20 * MS);
        assertThat(firstGapAfterAPause(1700 * MS)).isEqualTo(100 * MS);
    }

    private static long firstGapAfterAPause(long pauseNanos) {
        Bottleneck link = new Bottleneck("codel ecn");
        link.hold(20, Ecn.ECT0, 2000);
        link.drain(MS);
        link.nowNanos += pauseNanos;
        link.markNanos.clear();
        link.hold(20, Ecn.ECT0, 300);
        return link.markNanos.get(1) - link.markNanos.get(0);
    }

    @Test
    void ceThresholdMarksAtOnceEvenWithoutEcn() {
        Bottleneck link = new Bottleneck("codel ce_threshold 2ms limit 5");
        link.offer(6, Ecn.ECT0);
        link.drain(MS);
        assertThat(link.markNanos).containsExactly(3 * MS, 4 * MS);
        assertThat(link.reasons).containsExactly(DropReason.LIMIT);
    }
}
