package dev.lowtide.cc.prague;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;

/** From 100 kbit/s to 100 Gbit/s, and from 10 µs to 600 ms. */
class PragueRangeTest {
    private static Loop at(double megabitsLog, double rttLog, String ewma) {
        double rttSeconds = Math.pow(10, rttLog);
        double packets = Math.pow(10, 6 + megabitsLog) * rttSeconds / 8 / Loop.SEGMENT_BYTES;
        Loop loop = new Loop("ewma=" + ewma, (long) (rttSeconds * 1e9)).grownTo(2 * packets);
        // Marks on everything bring a window that starts too large down to the path's.
        for (int step = 0; step < 20_000 && (step == 0 || loop.window() > packets); step++) {
            loop.acknowledge(1, 1);
        }
        return loop;
    }

    private static int packetsPerAck(Loop loop) {
        return (int) Math.max(1, loop.window() / 50);
    }

    @Provide
    Arbitrary<String> averages() {
        return Arbitraries.of("ack", "ack-once", "round");
    }

    @Property(seed = "1", tries = 150)
    void theRateAlwaysGrowsWhileUnmarked(
            @ForAll @DoubleRange(min = -1, max = 5) double megabitsLog,
            @ForAll @DoubleRange(min = -5, max = -0.22) double rttLog,
            @ForAll("averages") String ewma) {
        Loop loop = at(megabitsLog, rttLog, ewma);
        // The last round of reduction ends within a virtual round trip, or a few packets.
        long quietFromNanos = loop.ack.nowNanos + 2 * loop.ack.rttNanos + 50_000_000;
        double last = Double.POSITIVE_INFINITY;
        for (int step = 0; loop.window() <= last; step++) {
            assertThat(step < 10 || loop.ack.nowNanos < quietFromNanos).isTrue();
            last = loop.window();
            loop.acknowledge(packetsPerAck(loop), 0);
        }
        for (int step = 0; step < 20; step++) {
            double before = loop.window();
            long rateBefore = loop.prague.pacingBitsPerSecond();
            for (int ack = 0; ack < 20; ack++) {
                loop.acknowledge(packetsPerAck(loop), 0);
            }
            assertThat(loop.window()).isGreaterThan(before);
            assertThat(loop.prague.pacingBitsPerSecond()).isGreaterThanOrEqualTo(rateBefore);
        }
    }

    @Property(seed = "1", tries = 150)
    void noSignalsOverflowOrStallIt(
            @ForAll @DoubleRange(min = -1, max = 5) double megabitsLog,
            @ForAll @DoubleRange(min = -5, max = -0.22) double rttLog,
            @ForAll("averages") String ewma,
            @ForAll long seed) {
        Loop loop = at(megabitsLog, rttLog, ewma);
        Random random = new Random(seed);
        double markedShare = Math.pow(random.nextDouble(), 3);
        for (int step = 0; step < 1000; step++) {
            double before = loop.window();
            int packets = 1 + random.nextInt(packetsPerAck(loop) * (step % 100 == 0 ? 60 : 1));
            loop.acknowledge(packets, random.nextDouble() < markedShare ? 1 + random.nextInt(packets) : 0);
            if (random.nextInt(300) == 0) {
                loop.prague.onLoss(loop.ack.nowNanos, loop.ack.sentNanos);
            } else if (random.nextInt(1000) == 0) {
                loop.prague.onTimeout(loop.ack.nowNanos, false);
            }
            assertThat(loop.window()).isPositive().isLessThanOrEqualTo(before + packets + 1);
            assertThat(loop.prague.windowBytes()).isGreaterThanOrEqualTo(Loop.SEGMENT_BYTES);
            assertThat(loop.prague.pacingBitsPerSecond()).isGreaterThanOrEqualTo(8 * Loop.SEGMENT_BYTES);
            double burstNanos =
                    (loop.prague.burstPackets() - 1) * 8e9 * Loop.SEGMENT_BYTES / loop.prague.pacingBitsPerSecond();
            assertThat(burstNanos).isLessThanOrEqualTo(250_000);
        }
    }
}
