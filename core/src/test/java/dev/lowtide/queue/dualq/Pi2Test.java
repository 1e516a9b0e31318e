package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static dev.lowtide.queue.dualq.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Pi2Test {
    /** The reference is RFC 9332 Figure 8, run at every tick. */
    @ParameterizedTest
    @CsvSource({"0.16, 3.2, 15, 0", "0.16, 0, 200, 0", "2, 0.5, 400, 0", "0, 1, 15, 0", "0.16, 3.2, 15, 100"})
    void catchingUpEqualsUpdatingOnATimer(double alpha, double beta, long targetMs, long burstMs) {
        Settings settings = QueueSpec.parse("dualpi2 alpha " + alpha + " beta " + beta + " target " + targetMs
                        + "ms burst " + burstMs + "ms")
                .settings();
        Buffer buffer = new Buffer(settings, Rig.MTU);
        Pi2 lazy = new Pi2(settings, buffer);
        SeededRandom random = new SeededRandom(3);
        double expected = 0;
        double previous = 0;
        int inside = 0;
        long now = 0;
        long tick = 16 * MS;
        lazy.advance(0);
        for (int step = 0; step < 20_000; step++) {
            now += random.below(random.chance(0.1) ? 1500 : 40) * MS;
            for (; tick <= now; tick += 16 * MS) {
                double delay =
                        Math.max(buffer.classic.headDelayNanos(tick), buffer.l4s.headDelayNanos(tick) - burstMs * MS)
                                / 1e9;
                expected = Math.max(
                        0, Math.min(1, expected + alpha * (delay - targetMs / 1e3) + beta * (delay - previous)));
                previous = delay;
            }
            lazy.advance(now);
            assertThat(lazy.latestProbability()).isCloseTo(expected, within(1e-9));
            inside += expected > 0 && expected < 1 ? 1 : 0;
            PacketFifo queue = buffer.queue((int) random.below(2));
            if (random.chance(0.25)) {
                Packet packet = new Packet();
                packet.enqueuedNanos = now;
                queue.add(packet);
            } else {
                queue.poll();
            }
        }
        assertThat(inside).as("steps at neither bound").isGreaterThan(100);
    }

    /** One by one, these 10^15 updates would never finish. */
    @Test
    void decadesOfOutageOrIdlenessAreOneStep() {
        Rig rig = new Rig("dualpi2 tupdate 1us");
        rig.send(rig.source(Ecn.NOT_ECT));
        rig.nowNanos += 1_000_000_000 * SECOND;
        assertThat(rig.statistic("base_probability")).isEqualTo(1);
        rig.serve();
        rig.nowNanos += 1_000_000_000 * SECOND;
        assertThat(rig.statistic("base_probability")).isZero();
    }
}
