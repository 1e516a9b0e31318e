package dev.lowtide.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateTest {
    /** The 97.5% points of Student's t, from the published tables. */
    @ParameterizedTest
    @CsvSource({"2, 12.706", "3, 4.303", "5, 2.776", "7, 2.447", "10, 2.262", "31, 2.042", "121, 1.980"})
    void theMarginIsStudents(int count, double t) {
        Estimate estimate =
                Estimate.of(IntStream.rangeClosed(1, count).asDoubleStream().toArray());
        // The sample variance of 1 to n is n(n + 1)/12.
        assertThat(estimate.margin() / Math.sqrt((count + 1) / 12.0)).isCloseTo(t, within(0.001));
        assertThat(estimate.mean()).isEqualTo((count + 1) / 2.0);
    }

    @Test
    void runsWithoutTheFigureDoNotCount() {
        assertThat(Estimate.of(4, Double.NaN)).isEqualTo(new Estimate(4, Double.NaN));
        assertThat(Estimate.of(Double.NaN).exists()).isFalse();
    }
}
