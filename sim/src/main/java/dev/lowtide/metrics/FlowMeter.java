package dev.lowtide.metrics;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Packet;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What happened to one flow's data. */
public final class FlowMeter {
    final String name;
    final Counter goodputBytes = new Counter();
    final DelayMeter rtt;

    final FlowSpec spec;
    private final DelayMeter queueDelay;
    private final Counter marked = new Counter();
    private final Counter lost = new Counter();
    private final int digits;
    private @Nullable MessageMeter messages;
    private @Nullable AccountMeter account;
    private long completedNanos = Endpoint.NEVER;
    private long fallbackSamples;
    private double fallbackSum;

    /** The more flows a run has, the coarser each one's percentiles, so that memory stays modest. */
    public FlowMeter(String name, FlowSpec spec, int flowsInRun) {
        this.name = name;
        this.spec = spec;
        digits = flowsInRun <= 16 ? 3 : flowsInRun <= 2000 ? 2 : 1;
        queueDelay = new DelayMeter(digits);
        rtt = new DelayMeter(digits);
    }

    /** A data packet reached the receiver. */
    public void onArrival(Packet packet) {
        queueDelay.add(packet.label.queuedNanos);
        if (account != null) {
            account.onArrival(packet);
        }
    }

    /** Makes it count congestion and sanctions, as in a re-ECN domain. */
    public void keepAccount() {
        keepAccount(spec.isReEcn());
    }

    /** The same, for a flow of which only its packets tell whether it speaks re-ECN. */
    public void keepAccount(boolean speaksReEcn) {
        account = new AccountMeter(speaksReEcn);
    }

    public void onSanction(Packet packet, Sanction cause) {
        if (account != null) {
            account.onSanction(packet, cause);
        }
    }

    public String user() {
        return spec.userOf(name);
    }

    /** The receiver can hand this much more payload to its application. */
    public void onInOrder(long bytes) {
        goodputBytes.add(bytes);
    }

    public void onRtt(long nanos) {
        rtt.add(nanos);
    }

    /** A sample, taken with each ACK, of how far the control has fallen back to Classic behaviour. */
    public void onFallback(double share) {
        fallbackSamples++;
        fallbackSum += share;
    }

    public void onMark() {
        marked.add(1);
    }

    public void onLoss() {
        lost.add(1);
    }

    /** The last byte of a flow with a size has arrived. */
    public void onComplete(long nowNanos) {
        completedNanos = Math.min(completedNanos, nowNanos);
    }

    public MessageMeter messages() {
        if (messages == null) {
            messages = new MessageMeter(digits);
        }
        return messages;
    }

    /** Data packets delivered in the whole run. */
    public long totalPackets() {
        return queueDelay.count();
    }

    public double meanFallback() {
        return fallbackSamples == 0 ? 0 : fallbackSum / (double) fallbackSamples;
    }

    public void endWarmup(long nowNanos) {
        goodputBytes.endWarmup();
        marked.endWarmup();
        lost.endWarmup();
        queueDelay.endWarmup();
        rtt.endWarmup();
        fallbackSamples = 0;
        fallbackSum = 0;
        if (account != null) {
            account.endWarmup();
        }
        if (messages != null) {
            messages.endWarmup(nowNanos);
        }
    }

    public FlowResult result(Span span, @Nullable TransportResult transport) {
        long startNanos = spec.get(FlowSpec.START);
        long endNanos = completedNanos != Endpoint.NEVER
                ? completedNanos
                : spec.settings().find(FlowSpec.STOP).orElse(Endpoint.NEVER);
        Span active = new Span(Math.max(span.fromNanos(), startNanos), Math.min(span.toNanos(), endNanos));
        double bytes = (double) goodputBytes.measured();
        MessageResult sent = messages == null ? null : messages.result();
        Delay transfers = sent != null && spec.get(FlowSpec.APP) == FlowSpec.App.WEB ? sent.delay() : null;
        Double completionMs = null;
        if (transfers != null) {
            completionMs = transfers.mean();
        } else if (completedNanos != Endpoint.NEVER) {
            completionMs = (completedNanos - startNanos) / 1e6;
        }
        return new FlowResult(
                name,
                spec,
                span.mbps(bytes),
                active.nanos() == 0 ? null : active.mbps(bytes),
                queueDelay.measuredCount(),
                marked.measured(),
                lost.measured(),
                queueDelay.result(),
                rtt.result(),
                completionMs,
                transport,
                sent,
                account == null ? null : account.result());
    }

    /** Jain's index, or null if nothing was delivered. */
    public static @Nullable Double fairness(List<FlowResult> flows) {
        double sum = 0;
        double squares = 0;
        for (FlowResult flow : flows) {
            sum += flow.goodputMbps();
            squares += flow.goodputMbps() * flow.goodputMbps();
        }
        return squares == 0 ? null : Math.min(1, sum * sum / (flows.size() * squares));
    }
}
