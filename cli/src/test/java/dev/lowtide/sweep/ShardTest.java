package dev.lowtide.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShardTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7, 8, 999_999_999})
    void everyRunIsInTheOneShardThatSlurmIsAskedFor(int count) {
        Grid grid = new Grid(List.of(), 7);
        assertThat(IntStream.rangeClosed(1, Math.min(count, 10)).flatMap(number -> new Shard(number, count).runs(grid)))
                .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6);
        IntStream.range(0, 7)
                .forEach(run -> assertThat(Shard.of(run, count).runs(grid)).contains(run));
    }

    @Test
    void onlyShardsWithMissingRunsAreSubmitted() {
        assertThat(Slurm.tasks(List.of(0, 1, 2, 16, 21, 9), 10)).isEqualTo("1-3,7,10");
    }
}
