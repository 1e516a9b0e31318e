package dev.lowtide.path;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.scenario.RateChange;
import dev.lowtide.scenario.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class CapacityTest {
    private static final long MS = 1_000_000;

    @Test
    void fractionsOfANanosecondAddUp() {
        Capacity rate = new ScheduledRate(700_000_000_000L, List.of());
        long nanos = 0;
        for (int i = 0; i < 70_000; i++) {
            nanos = rate.transmit(nanos, 1500);
        }
        assertThat(nanos).isBetween(1_199_999L, 1_200_000L);
    }

    @Test
    void aChangeOfRateActsInTheMiddleOfAPacket() {
        Capacity rate = new ScheduledRate(
                8_000_000, List.of(new RateChange(MS, 4_000_000), new RateChange(5 * MS, 16_000_000)));
        assertThat(rate.transmit(0, 1500))
                .as("1000 bytes in 1 ms, then 500 at half the rate")
                .isEqualTo(2 * MS);
        assertThat(rate.transmit(9 * MS, 2000)).isEqualTo(10 * MS);
        assertThat(rate.bytesBefore(6 * MS)).isEqualTo(1000 + 2000 + 2000);
    }

    @Test
    void smallPacketsShareAnOpportunityLargeOnesSpanTwoAndUnusedOnesAreLost() {
        Capacity trace = new TracedRate(Trace.parse("2\n5\n10\n"));
        assertThat(trace.transmit(trace.nextStartNanos(0), 700)).isEqualTo(2 * MS);
        assertThat(trace.transmit(trace.nextStartNanos(2 * MS), 700)).isEqualTo(2 * MS);
        assertThat(trace.transmit(trace.nextStartNanos(2 * MS), 700)).isEqualTo(5 * MS);
        assertThat(trace.nextStartNanos(12 * MS + 1)).isEqualTo(15 * MS);
        assertThat(trace.transmit(15 * MS, 1501)).isEqualTo(20 * MS);
    }

    @Property(seed = "1", tries = 100)
    void aTraceRepeatsWithThePeriodOfItsLastTime(
            @ForAll @Size(min = 1, max = 8) List<@IntRange(max = 9) Integer> times) {
        List<Integer> sorted =
                Stream.concat(times.stream(), Stream.of(1)).sorted().toList();
        Trace trace = Trace.parse(sorted.stream().map(String::valueOf).collect(Collectors.joining("\n")));
        long period = sorted.get(sorted.size() - 1);
        List<Long> model = new ArrayList<>();
        for (long start = 0; start < 40; start += period) {
            for (int time : sorted) {
                assertThat(trace.opportunityNanos(model.size())).isEqualTo((start + time) * MS);
                model.add((start + time) * MS);
            }
        }
        for (long nanos = 0; nanos < 30 * MS; nanos += MS / 2) {
            long before = nanos;
            assertThat(trace.opportunitiesBefore(nanos))
                    .isEqualTo(model.stream().filter(at -> at < before).count());
        }
    }
}
