package dev.lowtide.live.bridge;

import static dev.lowtide.live.bridge.Wire.MS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SleepPlanTest {
    private final SleepPlan plan = new SleepPlan();

    @Test
    void itWakesEarlyForALonePacketAndPollsUntilItIsDue() {
        long earlyNanos = plan.sleepNanos(0, 10 * MS, true);
        assertThat(earlyNanos).isEqualTo(10 * MS - SleepPlan.EARLY_NANOS);
        assertThat(plan.sleepNanos(earlyNanos + 1, 10 * MS, true)).isZero();
    }

    @Test
    void withoutPacketsItSleepsThrough() {
        assertThat(plan.sleepNanos(0, 100 * MS, false)).isEqualTo(100 * MS);
    }

    @Test
    void pollingStaysWithinItsBudget() {
        long polledNanos = 0;
        for (long now = 0; now < 10_000 * MS; now += MS) {
            polledNanos += MS - plan.sleepNanos(now, now + MS, true);
        }
        assertThat(polledNanos / (10_000.0 * MS)).isBetween(0.02, 0.03);
    }
}
