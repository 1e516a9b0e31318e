package dev.lowtide.cc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PacerTest {
    @Test
    void fractionsOfANanosecondAddUp() {
        Pacer pacer = new Pacer();
        long nowNanos = 0;
        for (int i = 0; i < 70_000; i++) {
            pacer.onSend(1500, 70_000_000_000L, 1, nowNanos);
            nowNanos = pacer.readyNanos();
        }
        assertThat(nowNanos).isBetween(12_000_000L, 12_000_001L);
    }

    @Test
    void aBurstGoesAtOneInstantAndIsPaidForAfterwards() {
        Pacer pacer = new Pacer();
        for (int i = 0; i < 3; i++) {
            assertThat(pacer.allows(0)).isTrue();
            pacer.onSend(1000, 8_000_000, 3, 0);
        }
        assertThat(pacer.allows(0)).isFalse();
        assertThat(pacer.readyNanos()).isEqualTo(3_000_000);
    }

    @Test
    void aTimerThatFiresLateDoesNotLowerTheRate() {
        Pacer pacer = new Pacer();
        long nowNanos = 0;
        for (int i = 0; i < 1000; i++) {
            pacer.onSend(1000, 32_000_000, 1, nowNanos);
            assertThat(pacer.allows(nowNanos)).isFalse();
            nowNanos = pacer.readyNanos() + 80_000;
        }
        assertThat(pacer.readyNanos()).isEqualTo(250_000_000);
    }

    @Test
    void idleTimeEarnsNoBurst() {
        Pacer pacer = new Pacer();
        pacer.onSend(1000, 8_000_000, 1, 0);
        pacer.onSend(1000, 8_000_000, 1, 50_000_000);
        assertThat(pacer.readyNanos()).isEqualTo(51_000_000);
    }
}
