package dev.lowtide.queue.aqm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepTest {
    private static final long PACKET_AT_20_MBIT_NANOS = 600_000;

    @Test
    void aBurstIsMostlyMarked() {
        Bottleneck link = new Bottleneck("step threshold 1ms");
        link.offer(10, Ecn.ECT1);
        link.drain(PACKET_AT_20_MBIT_NANOS);
        assertThat(link.markNanos).hasSize(8);
    }

    @Test
    void theSamePacketsPacedAreNotMarked() {
        Bottleneck link = new Bottleneck("step threshold 1ms");
        for (int i = 0; i < 10; i++) {
            link.offer(1, Ecn.ECT1);
            assertThat(link.drain(PACKET_AT_20_MBIT_NANOS))
                    .extracting(packet -> packet.ecn)
                    .containsExactly(Ecn.ECT1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "threshold 3p, ECT0, 6, 0",
        "threshold 4500B, ECT1, 6, 0",
        "threshold 4499B, ECT1, 7, 0",
        "threshold 3p, NOT_ECT, 0, 0",
        "threshold 3p drop_not_ect, NOT_ECT, 0, 6",
        "drop_not_ect, NOT_ECT, 0, 8",
        "threshold 1s limit 4, ECT1, 0, 6"
    })
    void thresholdsAndLimitsCountInTheirOwnUnits(String settings, Ecn ecn, int marks, int drops) {
        Bottleneck link = new Bottleneck("step " + settings);
        link.offer(10, ecn);
        link.drain(PACKET_AT_20_MBIT_NANOS);
        assertThat(link.markNanos).hasSize(marks);
        assertThat(link.dropped).hasSize(drops);
    }
}
