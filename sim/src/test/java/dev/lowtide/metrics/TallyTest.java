package dev.lowtide.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TallyTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void itCountsAsHdrHistogramDoes(int digits) {
        Tally tally = new Tally(digits);
        Histogram direct = new Histogram(64, 128, digits);
        direct.setAutoResize(true);
        Random random = new Random(1);
        for (int i = 0; i < 50_000; i++) {
            long nanos = random.nextLong() >>> (20 + random.nextInt(44));
            tally.tally(nanos);
            direct.recordValue(nanos);
        }
        assertThat(tally.toHistogram()).isEqualTo(direct);
    }

    @Test
    void countsPastSixteenBitsSurviveAWiderSpanAndGoWithAClearing() {
        Tally tally = new Tally(2);
        for (long nanos : new long[] {1_000_000, 1_000, 1_000_000_000}) {
            for (int i = 0; i < 140_000; i++) {
                tally.tally(nanos);
            }
        }
        for (long nanos : new long[] {1_000_000, 1_000, 1_000_000_000}) {
            assertThat(tally.toHistogram().getCountAtValue(nanos)).isEqualTo(140_000);
        }
        tally.clear();
        tally.tally(1_000);
        assertThat(tally.toHistogram().getTotalCount()).isEqualTo(1);
    }
}
