package dev.lowtide.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class SparklineTest {
    @Test
    void keepsASpikeOfOneBinAndLeavesAGapWhereNothingPassed() {
        List<Double> values = new ArrayList<>(Collections.nCopies(1000, 0.1));
        values.set(123, 50.0);
        Collections.fill(values.subList(950, 1000), Double.NaN);
        assertThat(Sparkline.draw(values, 50)).isEqualTo("▁▁█" + "▁".repeat(16) + " ");
    }
}
