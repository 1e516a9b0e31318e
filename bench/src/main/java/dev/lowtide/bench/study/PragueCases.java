package dev.lowtide.bench.study;

import dev.lowtide.param.Settings;
import dev.lowtide.result.Delay;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.Series;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cases in which Linux's Prague is known to fail, for each of several controls. */
final class PragueCases {
    /** The shared Classic ECN queues of Heist and Morton's tests. */
    private static final List<String> CLASSIC_QUEUES = List.of(
            "fq_codel flows 1",
            "fq_codel flows 1 target 1ms interval 20ms",
            "pie ecn",
            "pie limit 100 target 5ms tupdate 32ms alpha 2 beta 20 ecn",
            "red limit 150000 avpkt 1000 adaptive bandwidth 50Mbit ecn",
            "red limit 400000 avpkt 1000 adaptive bandwidth 50Mbit ecn");

    private static final String VIDEO = "udp,app=video,rate=2.3Mbit,ecn=ect1";

    private final List<String> controls;

    PragueCases(List<String> controls) {
        this.controls = controls;
        Markdown.head(Stream.concat(Stream.of("Case"), controls.stream()).toArray(String[]::new));
    }

    void classic() {
        for (String queue : CLASSIC_QUEUES) {
            for (String other : List.of("cubic", "cubic,ecn=off", "reno", "reno,ecn=off")) {
                row(
                        queue + ", beside " + other + ": ratio",
                        cc -> Runs.of("duration=60s", "rate=50Mbit overhead=14 aqm='" + queue + "'", cc, other),
                        runs -> Markdown.number(runs.ratio()));
            }
        }
    }

    void capacity() {
        row(
                "100 to 50 Mbit/s, 20 ms: ms until the queue is back under 2 ms",
                cc -> Runs.of("duration=6s", "rate=100Mbit at='5s:rate=50Mbit'", cc),
                runs -> Markdown.number(1000 * runs.mean(run -> lastAbove(run, "delay_max_ms", 2, 5) - 5)));
        row(
                "Start, 1 Gbit/s, 80 ms: s to 90%; drops",
                cc -> Runs.of("duration=10s warmup=0s rtt=80ms", "rate=1Gbit", cc),
                runs -> cells(runs.mean(run -> firstAbove(run, 900, 0, 0.08)), runs.dropped()));
        row(
                "50 to 500 Mbit/s, 40 ms: round trips to 90%",
                cc -> Runs.of("duration=20s rtt=40ms", "rate=50Mbit at='15s:rate=500Mbit'", cc),
                runs -> Markdown.number(runs.mean(run -> (firstAbove(run, 450, 15, 0.04) - 15) / 0.04)));
        row(
                "fq_codel, 50 to 1 Mbit/s, 80 ms: peak delay in ms",
                cc -> Runs.of("duration=45s warmup=29s rtt=80ms", "rate=50Mbit aqm=fq_codel at='30s:rate=1Mbit'", cc),
                runs -> Markdown.number(runs.delayMs(Delay::max)));
    }

    void sharing() {
        row(
                "20 flows, 4 Mbit/s, 5 ms: mean L delay in ms; drops; fairness",
                cc -> Runs.of("rtt=5ms", "rate=4Mbit", cc + ",count=20"),
                runs -> cells(
                        runs.delayMs(Delay::mean),
                        runs.dropped(),
                        runs.mean(run -> Objects.requireNonNull(run.fairness()))));
        for (String rate : List.of("12Mbit", "40Mbit", "200Mbit")) {
            row(
                    "Flows at 5 and 20 ms, " + rate + ": ratio",
                    cc -> Runs.of("", "rate=" + rate, cc + ",rtt=5ms", cc + ",rtt=20ms"),
                    runs -> Markdown.number(runs.ratio()));
        }
    }

    void bursts() {
        for (String queue : List.of("dualpi2", "dualpi2 burst 4ms")) {
            row(
                    "aggregate=4ms, 50 Mbit/s, 20 ms, " + queue + ": utilisation; L p99 in ms",
                    cc -> Runs.of("", "rate=50Mbit aggregate=4ms aqm='" + queue + "'", cc),
                    runs -> cells(runs.utilization(), runs.delayMs(Delay::p99)));
            row(
                    "20 Mbit/s, 160 ms, beside video, " + queue + ": Mbit/s; L p99 in ms",
                    cc -> Runs.of("duration=120s rtt=160ms", "rate=20Mbit aqm='" + queue + "'", cc, VIDEO),
                    runs -> cells(runs.goodputMbps(0), runs.delayMs(Delay::p99)));
        }
    }

    void trace(Path file) throws IOException {
        LinkSpec link = new LinkSpec(
                Settings.defaults(LinkSpec.PARAMETERS).with(LinkSpec.TRACE, file.toString()),
                Trace.parse(Files.readString(file)));
        row(
                file.getFileName() + ", 40 ms: Mbit/s; p99 in ms",
                cc -> Runs.of(seed -> new Scenario(
                        Settings.defaults(Scenario.PARAMETERS).withLine("duration=120s rtt=40ms seed=" + seed),
                        List.of(link),
                        List.of(),
                        List.of(FlowSpec.parse(cc)))),
                runs -> cells(runs.goodputMbps(0), runs.delayMs(Delay::p99)));
    }

    private void row(String title, Function<String, Runs> runsOf, Function<Runs, String> figures) {
        Markdown.row(
                Stream.concat(Stream.of(title), controls.stream().map(runsOf).map(figures))
                        .toArray());
    }

    private static String cells(double... figures) {
        return Arrays.stream(figures).mapToObj(Markdown::number).collect(Collectors.joining("; "));
    }

    /** The end of the last bin in which a metric of the first queue was above a level. */
    private static double lastAbove(RunResult run, String metric, double level, double fromSeconds) {
        List<Double> values =
                run.series().columnsOf(Series.Subject.QUEUE, metric).get(0).values();
        return IntStream.range(0, values.size())
                .filter(bin -> values.get(bin) > level)
                .mapToDouble(run.series().endSeconds()::get)
                .reduce(fromSeconds, Math::max);
    }

    /** When the link's throughput, averaged over a span, first reached a level. */
    private static double firstAbove(RunResult run, double megabits, double fromSeconds, double spanSeconds) {
        List<Double> ends = run.series().endSeconds();
        List<Double> values = run.series()
                .columnsOf(Series.Subject.LINK, "throughput_mbps")
                .get(0)
                .values();
        int span = (int) Math.ceil(spanSeconds / ends.get(0));
        for (int bin = span; bin <= values.size(); bin++) {
            double sum = values.subList(bin - span, bin).stream()
                    .mapToDouble(Double::doubleValue)
                    .sum();
            if (ends.get(bin - 1) > fromSeconds && sum >= megabits * span) {
                return ends.get(bin - 1);
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}
