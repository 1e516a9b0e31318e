package dev.lowtide.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.engine.Lab;
import dev.lowtide.event.EventQueue;
import dev.lowtide.result.Delay;
import dev.lowtide.result.Series;
import dev.lowtide.scenario.LinkSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesRecorderTest {
    private static final long MS = 1_000_000;

    private final EventQueue events = new EventQueue();
    private final SeriesRecorder recorder = new SeriesRecorder(events, MS);
    private final LinkMeter link = new LinkMeter(LinkSpec.parse(""), List.of("Q"), new LinkMeter.Source() {
        @Override
        public double capacityBytesBefore(long nanos) {
            return (double) nanos / 1000;
        }

        @Override
        public Map<String, Number> queueStatistics(long nowNanos) {
            return Map.of();
        }
    });

    private static List<Double> values(Series series, Series.Subject subject, String metric) {
        return series.columnsOf(subject, metric).get(0).values();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 60, 600, 36_000, 3_600_000})
    void aWholeDurationEndsInAThousandEvenBins(long seconds) {
        EventQueue own = new EventQueue();
        SeriesRecorder spanning = SeriesRecorder.spanning(own, seconds * 1000 * MS);
        own.run(seconds * 1000 * MS - 1, Integer.MAX_VALUE);
        assertThat(spanning.finish(seconds * 1000 * MS).endSeconds())
                .isEqualTo(LongStream.rangeClosed(1, 1000)
                        .mapToObj(bin -> (double) (bin * seconds * MS) / 1e9)
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {999, 1000, 1001, 1002, 2003, 50_000})
    void mergedBinsKeepTotalsRatesAndPeaks(int millis) {
        recorder.add(link);
        for (int milli = 0; milli < millis; milli++) {
            events.run(milli * MS + MS / 2, 10);
            link.queue(0).onTransmit(500, milli == 700 ? 90 * MS : MS);
        }
        Series series = recorder.finish(millis * MS);
        assertThat(series.endSeconds())
                .hasSizeBetween(500, 1001)
                .isSorted()
                .doesNotHaveDuplicates()
                .endsWith(millis / 1e3);
        assertThat(values(series, Series.Subject.LINK, "capacity_mbps")).containsOnly(8.0);
        assertThat(values(series, Series.Subject.LINK, "throughput_mbps")).containsOnly(4.0);
        assertThat(values(series, Series.Subject.QUEUE, "packets").stream()
                        .mapToDouble(count -> count)
                        .sum())
                .isEqualTo(millis);
        assertThat(values(series, Series.Subject.QUEUE, "delay_max_ms"))
                .containsOnly(1.0, 90.0)
                .containsOnlyOnce(90.0);
    }

    @Tag("rfc9332:2.5.2.2:b")
    @Test
    void delayIsGivenForEachBinAndItsPercentilesForTheTimeAfterTheWarmup() {
        recorder.add(link);
        link.queue(0).onTransmit(500, 5000 * MS);
        events.run(2 * MS, 10);
        link.endWarmup();
        for (int waited = 1; waited <= 1000; waited++) {
            link.queue(0).onTransmit(500, waited * MS);
        }
        assertThat(values(recorder.finish(3 * MS), Series.Subject.QUEUE, "delay_mean_ms"))
                .containsExactly(5000.0, Double.NaN, 500.5);
        Delay delay = link.result(new Span(2 * MS, 3 * MS)).queues().get(0).delay();
        assertThat(delay.mean()).isEqualTo(500.5);
        assertThat(delay.p50()).isCloseTo(500, withinPercentage(0.1));
        assertThat(delay.p99()).isCloseTo(990, withinPercentage(0.1));
        assertThat(delay.max()).isEqualTo(1000);
    }

    @Test
    void amongManyCopiesEachKindOfFlowStillHasASeries() {
        Series series = Lab.run("duration=100ms", "", "reno,count=100", "cubic,count=100")
                .series();
        assertThat(series.columnsOf(Series.Subject.FLOW, "goodput_mbps"))
                .extracting(Series.Column::owner)
                .hasSize(SeriesRecorder.MAX_SUBJECTS + 1)
                .endsWith("cubic-101");
    }
}
