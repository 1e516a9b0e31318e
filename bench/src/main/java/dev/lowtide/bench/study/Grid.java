package dev.lowtide.bench.study;

import dev.lowtide.result.Delay;
import java.util.List;

/** The DualQ's claim over the rates and round trips of its authors' evaluation. */
final class Grid {
    private static final List<Integer> MEGABITS = List.of(4, 12, 40, 120, 200);
    private static final List<Integer> RTTS_MS = List.of(5, 10, 20, 50, 100);

    private Grid() {}

    static void run(String queue, String... flows) {
        System.out.println("\n" + queue + ": " + String.join(" beside ", flows));
        Markdown.head(
                "Mbit/s", "RTT ms", "L mean ms", "L p99 ms", "L drops", "Utilisation", "Ratio", "Fall-back", "Misses");
        for (int megabits : MEGABITS) {
            for (int rttMs : RTTS_MS) {
                // CUBIC's cycle at the largest of these paths is some 15 s.
                Runs runs = Runs.of(
                        "duration=150s warmup=50s rtt=" + rttMs + "ms",
                        "rate=" + megabits + "Mbit aqm='" + queue + "'",
                        flows);
                double ratio = flows.length > 1 ? runs.ratio() : 1;
                Markdown.row(
                        megabits,
                        rttMs,
                        runs.delayMs(Delay::mean),
                        runs.delayMs(Delay::p99),
                        runs.dropped(),
                        runs.utilization(),
                        ratio,
                        runs.fallback(),
                        misses(runs, 12.0 / megabits, ratio));
            }
        }
    }

    private static String misses(Runs runs, double packetMs, double ratio) {
        return String.join(
                        " ",
                        runs.delayMs(Delay::mean) < Math.max(1, 2 * packetMs) ? "" : "mean",
                        runs.delayMs(Delay::p99) <= Math.max(2, 4 * packetMs) ? "" : "p99",
                        runs.dropped() == 0 ? "" : "loss",
                        runs.utilization() >= 0.9 ? "" : "utilisation",
                        Math.max(ratio, 1 / ratio) <= 2.5 ? "" : "ratio",
                        runs.fallback() < 0.01 ? "" : "fall-back")
                .strip()
                .replaceAll(" +", ", ");
    }
}
