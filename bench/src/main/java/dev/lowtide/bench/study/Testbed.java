package dev.lowtide.bench.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Repeats the two-flow runs that Heist and Morton made on real Linux, and compares the goodputs. */
final class Testbed {
    private record Miss(double share, double total) {}

    private Testbed() {}

    /**
     * Reads rows of rate, qdisc, and each flow's control, RTT and goodput. Runs last {@code seconds}, and count from
     * {@code warmupSeconds}.
     */
    static void compare(Path file, int seconds, int warmupSeconds) throws IOException {
        Map<String, List<Miss>> errors = new TreeMap<>();
        Markdown.head("Queue", "First flow", "Second flow", "Linux, Mbit/s", "lowtide, Mbit/s");
        for (String line : Files.readAllLines(file).stream()
                .skip(1)
                .filter(text -> !text.isBlank())
                .toList()) {
            String[] cell = line.split(",", -1);
            double first = Double.parseDouble(cell[4]);
            double second = Double.parseDouble(cell[7]);
            Runs runs = Runs.of(
                    "duration=" + seconds + "s warmup=" + warmupSeconds + "s",
                    "rate=" + cell[0] + " overhead=14 aqm='" + cell[1] + "'",
                    flow(cell[2], cell[3]),
                    flow(cell[5], cell[6]));
            double total = runs.goodputMbps(0) + runs.goodputMbps(1);
            errors.computeIfAbsent(cell[1].split(" ", 2)[0], queue -> new ArrayList<>())
                    .add(new Miss(
                            Math.abs(runs.goodputMbps(0) / total - first / (first + second)),
                            Math.abs(total / (first + second) - 1)));
            Markdown.row(
                    cell[1],
                    cell[2] + " " + cell[3],
                    cell[5] + " " + cell[6],
                    first + " : " + second,
                    Markdown.number(runs.goodputMbps(0)) + " : " + Markdown.number(runs.goodputMbps(1)));
        }
        Markdown.head(
                "Queue", "Rows", "Mean error in the first flow's share", "Largest", "Mean error in total goodput, %");
        errors.forEach((queue, rows) -> Markdown.row(
                queue,
                rows.size(),
                rows.stream().mapToDouble(Miss::share).average().orElseThrow(),
                rows.stream().mapToDouble(Miss::share).max().orElseThrow(),
                100 * rows.stream().mapToDouble(Miss::total).average().orElseThrow()));
    }

    /** That kernel's Prague had no RTT independence. */
    private static String flow(String control, String rtt) {
        return switch (control) {
                    case "prague" -> "prague-linux,virtual_rtt=0ms";
                    case "cubic-ecn" -> "cubic";
                    case "cubic-noecn" -> "cubic,ecn=off";
                    default -> control;
                }
                + ",rtt=" + rtt;
    }
}
