package dev.lowtide.output;

import dev.lowtide.config.ScenarioFile;
import dev.lowtide.live.datagram.StreamMeter;
import dev.lowtide.result.Delay;
import dev.lowtide.result.Finding;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The lines and the JSON of {@code send} and {@code serve}. */
public final class StreamOutput {
    /**
     * A stream at its end.
     *
     * @param cc null if the peer sent it and did not say
     * @param sending whether this end sent the data
     */
    public record Flow(
            String name,
            @Nullable String cc,
            boolean sending,
            StreamMeter.Figures total,
            @Nullable Delay rtt) {}

    private StreamOutput() {}

    public static String heading(String last) {
        return columns("seconds", "Mbit/s", "packets", "RTT ms", "marked", "lost", last);
    }

    public static String line(StreamMeter.Figures figures, String note) {
        return columns(
                String.format(Locale.ROOT, "%.1f-%.1f", figures.fromNanos() / 1e9, figures.toNanos() / 1e9),
                TextTable.figure(figures.megabitsPerSecond()),
                figures.packets(),
                TextTable.figure(figures.rttMillis()),
                TextTable.percent(figures.markedShare()),
                figures.lost(),
                note);
    }

    private static String columns(Object... cells) {
        return String.format(Locale.ROOT, "%13s %9s %9s %8s %8s %8s  %s", cells).stripTrailing();
    }

    public static String totalLine(Flow flow, String note) {
        Delay rtt = flow.rtt();
        return line(flow.total(), note + (rtt == null ? "" : "; RTT p99 " + TextTable.figure(rtt.p99()) + " ms"));
    }

    public static Json json(Collection<Flow> flows, List<Finding> findings) {
        return new Json()
                .put("format", ScenarioFile.FORMAT)
                .put("flows", flows.stream().map(StreamOutput::json).toList())
                .put("findings", json(findings));
    }

    static List<Json> json(List<Finding> findings) {
        return findings.stream()
                .map(finding -> new Json().put("code", finding.code()).put("message", finding.message()))
                .toList();
    }

    /** An end sees only the round trip, and a stream has no size, so two of the simulator's figures do not exist. */
    private static Json json(Flow flow) {
        StreamMeter.Figures total = flow.total();
        return new Json()
                .put("name", flow.name())
                .put("cc", flow.cc())
                .put("goodput_mbps", total.megabitsPerSecond())
                .put("packets", total.packets())
                .put("marked", total.marked())
                .put("lost", total.lost())
                .put("queue_delay_ms", null)
                .put("rtt_ms", ResultJson.delay(flow.rtt()))
                .put("completion_ms", null)
                .put("role", flow.sending() ? "sender" : "receiver")
                .put("measured_s", (total.toNanos() - total.fromNanos()) / 1e9);
    }
}
