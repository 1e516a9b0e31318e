package dev.lowtide.metrics;

import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.result.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Reads the meters at the end of each bin, so that packets pay nothing for the series. When the bins run out,
 * neighbours merge; peaks survive that, so a spike shows however long the run.
 */
public final class SeriesRecorder extends Event {
    public static final int MAX_BINS = 1000;

    /** Links and flows beyond these many have no series, but for the first copy of as many further flows. */
    public static final int MAX_SUBJECTS = 32;

    private static final long FINE_BIN_NANOS = 100_000_000;

    /** Readings at the end of each bin: of a running total or a level, or else of the peak within the bin. */
    private record Track(LongToDoubleFunction source, boolean peak, List<Double> readings) {
        double step(int bin) {
            return readings.get(bin) - (bin == 0 ? 0 : readings.get(bin - 1));
        }
    }

    private record Recipe(
            Series.Subject subject,
            int index,
            String owner,
            String queue,
            String metric,
            java.util.function.IntToDoubleFunction value) {}

    private final EventQueue events;
    private final List<Track> tracks = new ArrayList<>();
    private final List<Recipe> recipes = new ArrayList<>();
    private final Track clock = track(nowNanos -> (double) nowNanos, false);
    private long binNanos;
    private int links;
    private int flows;
    private int furtherFlows;
    private int copiesLeft;

    /** Starts with bins of the given length. Add the links before time moves; flows may join later. */
    public SeriesRecorder(EventQueue events, long binNanos) {
        this.events = events;
        this.binNanos = Math.max(1, binNanos);
        events.schedule(this, this.binNanos);
    }

    /** Fills its bins evenly by the end of a duration. It starts finer, so that a run cut short has a series too. */
    public static SeriesRecorder spanning(EventQueue events, long durationNanos) {
        long binNanos = (durationNanos + MAX_BINS - 1) / MAX_BINS;
        while (binNanos % 2 == 0 && binNanos > FINE_BIN_NANOS) {
            binNanos /= 2;
        }
        return new SeriesRecorder(events, binNanos);
    }

    public void add(LinkMeter link) {
        int index = links++;
        if (index >= MAX_SUBJECTS) {
            return;
        }
        String name = link.spec.name();
        Track capacity = track(link.source::capacityBytesBefore, false);
        Track bytes = track(
                now -> (double) Arrays.stream(link.queues)
                        .mapToLong(queue -> queue.bytes.total())
                        .sum(),
                false);
        recipes.add(new Recipe(Series.Subject.LINK, index, name, "", "capacity_mbps", bin -> mbps(capacity, bin)));
        recipes.add(new Recipe(Series.Subject.LINK, index, name, "", "throughput_mbps", bin -> mbps(bytes, bin)));
        for (QueueMeter queue : link.queues) {
            Track packets = track(now -> (double) queue.delay.count(), false);
            Track waited = track(now -> queue.delay.sumNanos(), false);
            Track peak = track(now -> (double) queue.delay.takePeakNanos(), true);
            Track marked = total(queue.marked);
            Track dropped = total(queue.dropped);
            recipes.add(new Recipe(Series.Subject.QUEUE, index, name, queue.name, "packets", packets::step));
            recipes.add(new Recipe(Series.Subject.QUEUE, index, name, queue.name, "marked", marked::step));
            recipes.add(new Recipe(Series.Subject.QUEUE, index, name, queue.name, "dropped", dropped::step));
            recipes.add(new Recipe(
                    Series.Subject.QUEUE,
                    index,
                    name,
                    queue.name,
                    "delay_mean_ms",
                    bin -> waited.step(bin) / packets.step(bin) / 1e6));
            recipes.add(new Recipe(
                    Series.Subject.QUEUE,
                    index,
                    name,
                    queue.name,
                    "delay_max_ms",
                    bin -> peak.readings.get(bin) < 0 ? Double.NaN : peak.readings.get(bin) / 1e6));
        }
    }

    /** Adds a flow; {@code windowBytes} gives 0 where there is no window. */
    public void add(FlowMeter flow, LongSupplier windowBytes) {
        int index = flows++;
        boolean firstCopy = copiesLeft == 0;
        copiesLeft = (firstCopy ? flow.spec.count() : copiesLeft) - 1;
        if (index >= MAX_SUBJECTS && (!firstCopy || furtherFlows++ >= MAX_SUBJECTS)) {
            return;
        }
        Track goodput = total(flow.goodputBytes);
        Track window = track(now -> (double) windowBytes.getAsLong(), false);
        Track rttSum = track(now -> flow.rtt.sumNanos(), false);
        Track rttCount = track(now -> (double) flow.rtt.count(), false);
        recipes.add(new Recipe(Series.Subject.FLOW, index, flow.name, "", "goodput_mbps", bin -> mbps(goodput, bin)));
        recipes.add(new Recipe(
                Series.Subject.FLOW,
                index,
                flow.name,
                "",
                "window_bytes",
                bin -> window.readings.get(bin) > 0 ? window.readings.get(bin) : Double.NaN));
        recipes.add(new Recipe(
                Series.Subject.FLOW,
                index,
                flow.name,
                "",
                "rtt_ms",
                bin -> rttSum.step(bin) / rttCount.step(bin) / 1e6));
    }

    /** The series so far; the time since the last bin ended becomes a shorter last bin. */
    public Series finish(long nowNanos) {
        if (clock.readings.isEmpty() || clock.readings.get(clock.readings.size() - 1) < nowNanos) {
            read(nowNanos);
        }
        return snapshot();
    }

    /** The bins that are complete. */
    public Series snapshot() {
        int bins = clock.readings.size();
        List<Series.Column> columns = recipes.stream()
                .map(recipe -> new Series.Column(
                        recipe.subject,
                        recipe.index,
                        recipe.owner,
                        recipe.queue,
                        recipe.metric,
                        IntStream.range(0, bins)
                                .mapToDouble(recipe.value)
                                .boxed()
                                .toList()))
                .toList();
        return new Series(clock.readings.stream().map(nanos -> nanos / 1e9).toList(), columns);
    }

    @Override
    protected void fire(long nowNanos) {
        if (clock.readings.size() >= MAX_BINS) {
            tracks.forEach(SeriesRecorder::mergeNeighbours);
            events.schedule(this, nowNanos + binNanos);
            binNanos *= 2;
            return;
        }
        read(nowNanos);
        events.schedule(this, nowNanos + binNanos);
    }

    private void read(long nowNanos) {
        for (Track track : tracks) {
            track.readings.add(track.source.applyAsDouble(nowNanos));
        }
    }

    private static void mergeNeighbours(Track track) {
        List<Double> readings = track.readings;
        int half = readings.size() / 2;
        for (int bin = 0; bin < half; bin++) {
            double second = readings.get(2 * bin + 1);
            readings.set(bin, track.peak ? Math.max(readings.get(2 * bin), second) : second);
        }
        readings.subList(half, readings.size()).clear();
    }

    private double mbps(Track bytes, int bin) {
        return bytes.step(bin) * 8e3 / clock.step(bin);
    }

    private Track total(Counter counter) {
        return track(now -> (double) counter.total(), false);
    }

    private Track track(LongToDoubleFunction source, boolean peak) {
        int bins = tracks.isEmpty() ? 0 : tracks.get(0).readings.size();
        Track track = new Track(source, peak, new ArrayList<>(Collections.nCopies(bins, 0.0)));
        tracks.add(track);
        return track;
    }
}
