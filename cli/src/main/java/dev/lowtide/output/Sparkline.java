package dev.lowtide.output;

import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A queue's peak delay over the measured time, in a few characters. The queues of a link share one scale, from zero. */
final class Sparkline {
    private static final int WIDTH = 20;
    private static final String BARS = "▁▂▃▄▅▆▇█";

    private Sparkline() {}

    /** Empty for a link that has no series. */
    static String of(RunResult run, LinkResult link, QueueResult queue) {
        List<Double> ends = run.series().endSeconds();
        int first = (int) Math.min(
                ends.size(),
                run.fromNanos() == 0
                        ? 0
                        : 1
                                + ends.stream()
                                        .filter(end -> end < run.fromNanos() / 1e9)
                                        .count());
        Map<String, List<Double>> peaks = new HashMap<>();
        for (Series.Column column : run.series().columnsOf(Series.Subject.QUEUE, "delay_max_ms")) {
            if (column.owner().equals(link.name())) {
                peaks.put(column.queue(), column.values().subList(first, ends.size()));
            }
        }
        double top = peaks.values().stream().mapToDouble(Sparkline::peak).max().orElse(0);
        return draw(peaks.getOrDefault(queue.name(), List.of()), top);
    }

    /** Each character shows the greatest of its values, so a spike is never averaged away; no value is a space. */
    static String draw(List<Double> values, double top) {
        StringBuilder line = new StringBuilder();
        int width = Math.min(WIDTH, values.size());
        for (int i = 0; i < width; i++) {
            double peak = peak(values.subList(i * values.size() / width, (i + 1) * values.size() / width));
            line.append(peak < 0 ? ' ' : BARS.charAt(top > 0 ? (int) Math.round(peak / top * (BARS.length() - 1)) : 0));
        }
        return line.toString();
    }

    private static double peak(List<Double> values) {
        return values.stream()
                .mapToDouble(Double::doubleValue)
                .filter(Double::isFinite)
                .max()
                .orElse(-1);
    }
}
