package dev.lowtide.report;

import dev.lowtide.output.TextTable;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A column of results.csv in words.
 *
 * @param scale what its values are multiplied by to be in the unit
 */
record FigureLabel(String title, String unit, double scale) {
    private static final Pattern NAME = Pattern.compile("(?:(link|flow)\\.(\\d{1,6})\\.(?:(.+)\\.)?)?([^.]+)");
    private static final Map<String, String> WORDS = Map.ofEntries(
            Map.entry("utilization", "utilisation"),
            Map.entry("goodput_mbps", "goodput"),
            Map.entry("total_goodput_mbps", "goodput of all copies"),
            Map.entry("fairness", "fairness (Jain's index)"),
            Map.entry("delay_mean_ms", "mean queue delay"),
            Map.entry("delay_p99_ms", "p99 queue delay"),
            Map.entry("delay_p999_ms", "p99.9 queue delay"),
            Map.entry("delay_max_ms", "peak queue delay"),
            Map.entry("marked_share", "packets marked"),
            Map.entry("lost_share", "packets lost"),
            Map.entry("completion_ms", "time to complete"),
            Map.entry("rtt_mean_ms", "mean round trip"),
            Map.entry("message_p50_ms", "median time of a transfer or frame"),
            Map.entry("message_p99_ms", "p99 time of a transfer or frame"),
            Map.entry("classic_fallback", "Classic fall-back"),
            Map.entry("congestion_bytes", "congestion caused"),
            Map.entry("marked", "marks"),
            Map.entry("dropped", "drops"),
            Map.entry("sanctioned", "packets sanctioned"));

    /** {@code flows} are the names of each flow in all runs; a figure from a later release keeps its own name. */
    static FigureLabel of(String figure, List<Set<String>> flows, boolean severalLinks) {
        Matcher name = NAME.matcher(figure);
        if (!name.matches()) {
            return new FigureLabel(figure, "", 1);
        }
        String metric = name.group(4);
        String words = switch (figure) {
            case "rate_ratio" -> "rate ratio, " + flow(1, flows) + " to " + flow(2, flows);
            case "goodput_mbps" -> "total goodput";
            case "delay_p99_ms" -> "p99 queue delay" + (flows.size() > 1 ? " of the worst flow" : "");
            default -> WORDS.getOrDefault(metric, metric.replace('_', ' '));
        };
        String title =
                words.startsWith("p99") ? words : words.substring(0, 1).toUpperCase(Locale.ROOT) + words.substring(1);
        if ("flow".equals(name.group(1))) {
            title += ", " + flow(Integer.parseInt(name.group(2)), flows);
        } else if (name.group(1) != null) {
            title += (severalLinks || name.group(3) == null ? ", link " + name.group(2) : "")
                    + (name.group(3) == null ? "" : ", " + name.group(3) + " queue");
        }
        if (metric.matches("utilization|classic_fallback|.*_share")) {
            return new FigureLabel(title, "%", 100);
        }
        return new FigureLabel(
                title,
                metric.endsWith("_ms")
                        ? "ms"
                        : metric.endsWith("_mbps") ? "Mbit/s" : metric.endsWith("_bytes") ? "bytes" : "",
                1);
    }

    String withUnit() {
        return unit.isEmpty() ? title : title + " (" + unit + ")";
    }

    /** A value of the column, in three digits and with the unit. */
    String amount(double value) {
        return TextTable.figure(scale * value) + (unit.isEmpty() || unit.equals("%") ? "" : " ") + unit;
    }

    private static String flow(int number, List<Set<String>> flows) {
        Set<String> names = number >= 1 && number <= flows.size() ? flows.get(number - 1) : Set.of();
        return names.size() == 1 && Collections.frequency(flows, names) == 1
                ? SweepReport.clipped(names.iterator().next())
                : "flow " + number;
    }
}
