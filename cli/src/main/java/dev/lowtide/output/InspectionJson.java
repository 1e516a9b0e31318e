package dev.lowtide.output;

import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.EcnCounts;
import dev.lowtide.capture.audit.EcnPairs;
import dev.lowtide.capture.audit.Finding;
import dev.lowtide.capture.audit.Flow;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.Names;
import dev.lowtide.capture.audit.PathEffect;
import dev.lowtide.capture.audit.ReEcnAccount;
import dev.lowtide.capture.audit.Round;
import dev.lowtide.capture.audit.Spread;
import dev.lowtide.config.ScenarioFile;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.reecn.ExtendedEcn;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What captures say, in the JSON that docs/inspect.md describes. */
public final class InspectionJson {
    /** Only the largest flows list their rounds, which keeps the document small. */
    private static final int FLOWS_WITH_ROUNDS = 20;

    private InspectionJson() {}

    public static Json of(Inspection capture) {
        return capture(new Json().put("format", ScenarioFile.FORMAT), capture, capture.findings());
    }

    /** The first capture stands at the top, as it would alone. */
    public static Json of(Comparison both) {
        return capture(new Json().put("format", ScenarioFile.FORMAT), both.first(), both.allFindings())
                .put("second", capture(new Json(), both.second(), both.second().findings()))
                .put(
                        "path",
                        effect(new Json(), both.path())
                                .put("flows", lazily(both.flows().size(), index -> {
                                    Comparison.Passage flow = both.flows().get(index);
                                    return effect(
                                            key(flow.key()).put("from", flow.backwards() ? "second" : "first"),
                                            flow.effect());
                                })));
    }

    private static Json capture(Json json, Inspection capture, List<Finding> findings) {
        return json.put("packets", capture.packets())
                .put("ecn", ecn(capture.ecn()))
                .put("duration_s", capture.seconds())
                .put("truncated", capture.cutOff())
                .put("not_ip_packets", capture.notIp())
                .put("unreadable_packets", capture.unreadable())
                .put("unknown_link_types", capture.unknownLinkTypes())
                .put(
                        "summarised",
                        new Json()
                                .put("flows", capture.summarisedFlows())
                                .put("packets", capture.summarised().total())
                                .put("ecn", ecn(capture.summarised())))
                .put(
                        "flows",
                        lazily(
                                capture.flows().size(),
                                index -> flow(capture.flows().get(index), index < FLOWS_WITH_ROUNDS)))
                .put(
                        "findings",
                        findings.stream()
                                .map(finding ->
                                        new Json().put("code", finding.code()).put("message", finding.message()))
                                .toList());
    }

    private static Json key(FlowKey key) {
        boolean ports = key.sourcePort() != 0 || key.destinationPort() != 0;
        return new Json()
                .put("protocol", Names.protocol(key.protocol()))
                .put("src", key.source())
                .put("src_port", ports ? key.sourcePort() : null)
                .put("dst", key.destination())
                .put("dst_port", ports ? key.destinationPort() : null);
    }

    private static Json flow(Flow flow, boolean withRounds) {
        return key(flow.key())
                .put("packets", flow.packets())
                .put("bytes", flow.bytes())
                .put("ecn", ecn(flow.ecn()))
                .put("feedback", flow.feedback().title())
                .put("l4s", flow.isL4s())
                .put("ce_packets_fed_back", flow.cePacketsFedBack())
                .put("ce_bytes_fed_back", flow.ceBytesFedBack())
                .put("ece_packets", flow.ecePackets())
                .put("cwr_packets", flow.cwrPackets())
                .put("rtt_ms", spread(flow.rtt()))
                .put("lost", flow.losses())
                .put("reordered", flow.reordered())
                .put("marks_per_round", flow.marksPerRound())
                .put("response", word(flow.response()))
                .put("tunnel", tunnel(flow.tunnel()))
                .put("re_ecn", reEcn(flow.reEcn()))
                .put("rounds", withRounds ? rounds(flow.rounds()) : null);
    }

    private static Json rounds(List<Round> rounds) {
        return new Json()
                .put("time_s", rounds.stream().map(Round::seconds).toList())
                .put("rtt_ms", rounds.stream().map(Round::rttMillis).toList())
                .put("marks", rounds.stream().map(Round::marks).toList())
                .put("lost", rounds.stream().map(Round::losses).toList())
                .put("goodput_mbps", rounds.stream().map(Round::mbps).toList());
    }

    private static @Nullable Json tunnel(Flow.@Nullable Tunnelled tunnel) {
        return tunnel == null
                ? null
                : new Json()
                        .put("type", word(tunnel.kind()))
                        .put("src", tunnel.outer().source())
                        .put("dst", tunnel.outer().destination())
                        .put("outer_ecn", ecn(tunnel.pairs().second()))
                        .put("inner_to_outer", pairs(tunnel.pairs()));
    }

    private static @Nullable Json reEcn(@Nullable ReEcnAccount account) {
        if (account == null) {
            return null;
        }
        Json packets = new Json();
        for (ExtendedEcn codepoint : ExtendedEcn.values()) {
            packets.put(word(codepoint), account.packets(codepoint));
        }
        return new Json()
                .put("balance_bytes", account.tally().worthBytes())
                .put("upstream", account.tally().upstream())
                .put("whole_path", account.tally().wholePath())
                .put("downstream", account.tally().downstream())
                .put("packets", packets);
    }

    private static Json effect(Json json, PathEffect path) {
        return json.put("matched", path.matched())
                .put("marked", path.marked())
                .put("bleached", path.bleached())
                .put("remarked", path.remarked())
                .put("dropped", path.dropped().total())
                .put("unmatched", path.unmatched())
                .put("dropped_by_ecn", ecn(path.dropped()))
                .put("before_to_after", pairs(path.changes()))
                .put("delay_ms", byEcn(ecn -> spread(path.delay(ecn))))
                .put("queue_delay_ms", byEcn(ecn -> spread(path.queueDelay(ecn))));
    }

    private static Json ecn(EcnCounts counts) {
        return byEcn(counts::of);
    }

    private static Json pairs(EcnPairs pairs) {
        return byEcn(first -> byEcn(second -> pairs.of(first, second)));
    }

    private static Json byEcn(Function<Ecn, @Nullable Object> value) {
        return new Json()
                .put("not_ect", value.apply(Ecn.NOT_ECT))
                .put("ect1", value.apply(Ecn.ECT1))
                .put("ect0", value.apply(Ecn.ECT0))
                .put("ce", value.apply(Ecn.CE));
    }

    private static @Nullable Json spread(@Nullable Spread time) {
        return time == null
                ? null
                : new Json()
                        .put("min", time.min())
                        .put("mean", time.mean())
                        .put("p50", time.p50())
                        .put("p99", time.p99())
                        .put("p999", time.p999())
                        .put("max", time.max());
    }

    static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    private static Iterable<Json> lazily(int count, IntFunction<Json> item) {
        return () -> IntStream.range(0, count).mapToObj(item).iterator();
    }
}
