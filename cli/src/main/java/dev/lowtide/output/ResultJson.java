package dev.lowtide.output;

import dev.lowtide.config.ScenarioFile;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.TransportResult;
import dev.lowtide.result.TunnelResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import dev.lowtide.tunnel.Tunnel;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A run's results in the JSON that docs/results.md describes. */
public final class ResultJson {
    private ResultJson() {}

    public static Json of(RunResult run) {
        return new Json()
                .put("format", ScenarioFile.FORMAT)
                .put("scenario", scenario(run.scenario()))
                .put("partial", run.isPartial())
                .put("measured_from_s", run.fromNanos() / 1e9)
                .put("measured_to_s", run.toNanos() / 1e9)
                .put("total_packets", run.totalPackets())
                .put("fairness", run.fairness())
                .put("links", each(run.links(), ResultJson::link))
                .put("tunnels", each(run.tunnels(), ResultJson::tunnel))
                .put("flows", each(run.flows(), ResultJson::flow))
                .put("users", each(run.users(), ReEcnJson::user))
                .put(
                        "findings",
                        each(
                                run.findings(),
                                finding ->
                                        new Json().put("code", finding.code()).put("message", finding.message())));
    }

    /** The scenario with every default filled in. Values are written as in a scenario file. */
    public static Json scenario(Scenario scenario) {
        return settings(new Json(), scenario.settings())
                .put("links", each(scenario.links(), ResultJson::linkSpec))
                .put("tunnels", each(scenario.tunnels(), tunnel -> settings(new Json(), tunnel.settings())))
                .put(
                        "flows",
                        each(
                                scenario.flows(),
                                flow -> settings(
                                        new Json().put("cc", flow.type().name()), flow.settings())));
    }

    public static @Nullable Json delay(@Nullable Delay delay) {
        return delay == null
                ? null
                : new Json()
                        .put("mean", delay.mean())
                        .put("p50", delay.p50())
                        .put("p99", delay.p99())
                        .put("p999", delay.p999())
                        .put("max", delay.max());
    }

    private static Json linkSpec(LinkSpec link) {
        Trace trace = link.trace();
        return settings(new Json(), link.settings()).put("trace_checksum", trace == null ? null : trace.checksum());
    }

    private static Json settings(Json json, Settings settings) {
        settings.declared().forEach(parameter -> json.put(parameter.name(), value(settings, parameter)));
        return json;
    }

    /** Switches, plain numbers and lists keep their JSON type; whatever has a unit is text. */
    private static <T> @Nullable Object value(Settings settings, Parameter<T> parameter) {
        T value = settings.find(parameter).orElse(null);
        if (value == null || value instanceof Boolean) {
            return value;
        }
        String text = parameter.kind().format(value);
        if (value instanceof List<?>) {
            return List.of(text.split("\\+", -1));
        }
        return value instanceof Number && text.matches("-?[\\d.]+") ? new BigDecimal(text) : text;
    }

    private static Json link(LinkResult link) {
        Trace trace = link.spec().trace();
        return new Json()
                .put("name", link.name())
                .put("utilization", link.utilization())
                .put("capacity_mbps", link.capacityMbps())
                .put("trace_mean_mbps", trace == null ? null : trace.meanBitsPerSecond() / 1e6)
                .put("queues", each(link.queues(), ResultJson::queue))
                .put("impairments", link.impairments())
                .put("aqm", link.aqm())
                .put("re_ecn", ReEcnJson.border(link.border()));
    }

    private static Json queue(QueueResult queue) {
        return new Json()
                .put("name", queue.name())
                .put("packets", queue.packets())
                .put("marked", queue.marked())
                .put("dropped", queue.dropped())
                .put("dropped_full", queue.droppedFull())
                .put("throughput_mbps", queue.throughputMbps())
                .put("delay_ms", delay(queue.delay()));
    }

    private static Json tunnel(TunnelResult tunnel) {
        Tunnel.Counters counters = tunnel.counters();
        return new Json()
                .put("name", tunnel.name())
                .put("packets", counters.forwarded())
                .put("replay_dropped", counters.tooOld() + counters.duplicates())
                .put("ecn_dropped", counters.ecnDrops())
                .put("marks_discarded", counters.lostMarks())
                .put("alarms", counters.dangerous() + counters.possiblyDangerous() + counters.reFlagChanges());
    }

    private static Json flow(FlowResult flow) {
        TransportResult transport = flow.transport();
        FlowSpec.App app = flow.spec().get(FlowSpec.APP);
        return new Json()
                .put("name", flow.name())
                .put("cc", flow.spec().type().name())
                .put("goodput_mbps", flow.goodputMbps())
                .put("active_goodput_mbps", flow.activeGoodputMbps())
                .put("packets", flow.packets())
                .put("marked", flow.marked())
                .put("lost", flow.lost())
                .put("queue_delay_ms", delay(flow.queueDelay()))
                .put("rtt_ms", delay(flow.rtt()))
                .put("completion_ms", flow.completionMs())
                .put(
                        "feedback",
                        transport == null || transport.feedback() == null
                                ? null
                                : FlowSpec.FEEDBACK.kind().format(transport.feedback()))
                .put("classic_fallback", transport == null ? null : transport.classicFallback())
                .put("total_retransmissions", transport == null ? null : transport.retransmissions())
                .put("transfers", app == FlowSpec.App.WEB ? messages(flow.messages()) : null)
                .put("frames", app == FlowSpec.App.VIDEO ? messages(flow.messages()) : null)
                .put("re_ecn", ReEcnJson.flow(flow));
    }

    private static @Nullable Json messages(@Nullable MessageResult messages) {
        return messages == null
                ? null
                : new Json()
                        .put("started", messages.started())
                        .put("completed", messages.completed())
                        .put("delay_ms", delay(messages.delay()));
    }

    /** Converts each item only as it is written, so that a million flows need no second copy. */
    private static <T> Iterable<Json> each(List<T> items, Function<T, Json> convert) {
        return () -> items.stream().map(convert).iterator();
    }
}
