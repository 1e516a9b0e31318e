package dev.lowtide.output;

import dev.lowtide.config.ScenarioFile;
import dev.lowtide.live.tcp.TcpResult;
import dev.lowtide.live.tcp.Traffic;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.result.Delay;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.tcp.EcnFault;
import dev.lowtide.tcp.FeedbackScheme;
import dev.lowtide.tcp.TcpEndpoint;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What became of a {@code tcp} command's connection, as JSON and as a line of text. */
public final class TcpSummary {
    private TcpSummary() {}

    /** The first flow is what this end sent, and the second what it received. */
    public static Json json(TcpResult result, FlowSpec spec) {
        TransportResult transport = result.transport();
        FlowKey key = result.key();
        TcpEndpoint.Failure failure = result.failure();
        EcnFault fault = transport.fault();
        Json sent = flow(spec.settings().find(FlowSpec.NAME).orElse("sent"), result.sent(), result)
                .put("cc", spec.type().name())
                .put("marked", result.marksFedBack())
                .put("total_retransmissions", transport.retransmissions())
                .put("rtt_ms", ResultJson.delay(result.rtt()));
        Json received = flow("received", result.received(), result)
                .put("cc", null)
                .put("marked", result.received().segments(Ecn.CE))
                .put("total_retransmissions", null)
                .put("rtt_ms", null);
        return new Json()
                .put("format", ScenarioFile.FORMAT)
                .put("outcome", failure == null ? "complete" : failure.name().toLowerCase(Locale.ROOT))
                .put("local", key == null ? null : end(key.source(), key.sourcePort()))
                .put("peer", key == null ? null : end(key.destination(), key.destinationPort()))
                .put("feedback", feedback(result))
                .put("ecn_fault", fault == null ? null : fault.name().toLowerCase(Locale.ROOT))
                .put("flows", List.of(sent, received));
    }

    private static Json flow(String name, Traffic traffic, TcpResult result) {
        return new Json()
                .put("name", name)
                .put("bytes", traffic.bytes())
                .put("goodput_mbps", traffic.goodputMbps())
                .put("packets", traffic.dataPackets())
                .put("feedback", feedback(result))
                .put(
                        "ecn",
                        new Json()
                                .put("not_ect", traffic.segments(Ecn.NOT_ECT))
                                .put("ect1", traffic.segments(Ecn.ECT1))
                                .put("ect0", traffic.segments(Ecn.ECT0))
                                .put("ce", traffic.segments(Ecn.CE)));
    }

    public static String text(TcpResult result) {
        EcnFault fault = result.transport().fault();
        Delay rtt = result.rtt();
        return "sent " + amount(result.sent()) + ", received " + amount(result.received()) + "; feedback "
                + feedback(result)
                + (fault == null ? "" : " (gave up ECN: " + fault.name().toLowerCase(Locale.ROOT) + ")")
                + ", " + result.marksFedBack() + " marks fed back, "
                + result.transport().retransmissions() + " retransmissions"
                + (rtt == null ? "" : ", mean RTT " + TextTable.figure(rtt.mean()) + " ms");
    }

    /** An address and port, as in a URL. */
    public static String end(Address address, int port) {
        return (address.isIpv4() ? address : "[" + address + "]") + ":" + port;
    }

    private static String amount(Traffic traffic) {
        return traffic.bytes() + " bytes"
                + (traffic.dataPackets() < 2 ? "" : " at " + TextTable.figure(traffic.goodputMbps()) + " Mbit/s");
    }

    private static @Nullable String feedback(TcpResult result) {
        FeedbackScheme scheme = result.transport().feedback();
        return scheme == null ? null : FlowSpec.FEEDBACK.kind().format(scheme);
    }
}
