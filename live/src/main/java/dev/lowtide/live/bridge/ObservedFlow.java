package dev.lowtide.live.bridge;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.metrics.FlowMeter;
import dev.lowtide.metrics.Span;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.path.PacketSink;
import dev.lowtide.result.FlowResult;
import dev.lowtide.scenario.FlowSpec;
import org.jspecify.annotations.Nullable;

/** One direction of a five-tuple that crosses the bottleneck: its way, and what happened to its data. */
final class ObservedFlow {
    /** A sequence number further ahead than any window in use belongs to another connection. */
    private static final int MAX_ADVANCE_BYTES = 1 << 28;

    private static final long NOT_TIMED = -1;

    final int number;
    final String name;
    final Direction direction;
    final FlowKey key;
    final FlowMeter meter;
    final PacketSink[] steps;

    @Nullable
    ObservedFlow reverse;

    boolean hasSeries;
    long lastNanos;

    private final FlowSpec spec;
    private long firstNanos = Endpoint.NEVER;
    private long goodputBytes;
    private long queuedNanos;
    private long marked;
    private long lost;
    private boolean hasSequence;
    private int sentUpTo;
    private int deliveredUpTo;
    private int timedUpTo;
    private long timedNanos = NOT_TIMED;

    ObservedFlow(int number, String name, Direction direction, FlowKey key, FlowSpec spec, PacketSink[] steps) {
        this.number = number;
        this.name = name;
        this.direction = direction;
        this.key = key;
        this.spec = spec;
        this.steps = steps;
        meter = new FlowMeter(name, spec, number + 1);
    }

    /** Times one TCP segment in each round trip, and none that was sent again (Karn's rule). */
    void onEntry(Frame frame, long nowNanos) {
        Packet packet = frame.packet;
        if (packet.payloadBytes > 0) {
            firstNanos = Math.min(firstNanos, nowNanos);
        }
        if (!isTcp(frame)) {
            return;
        }
        TcpHeader tcp = packet.tcp;
        if (!hasSequence || tcp.has(TcpHeader.SYN) || Math.abs((long) (tcp.sequence - sentUpTo)) > MAX_ADVANCE_BYTES) {
            hasSequence = true;
            sentUpTo = dataStart(tcp);
            deliveredUpTo = sentUpTo;
            timedNanos = NOT_TIMED;
        }
        if (packet.payloadBytes == 0) {
            return;
        }
        int end = dataStart(tcp) + packet.payloadBytes;
        if (end - sentUpTo <= 0) {
            timedNanos = NOT_TIMED;
            return;
        }
        sentUpTo = end;
        if (timedNanos == NOT_TIMED) {
            timedNanos = nowNanos;
            timedUpTo = end;
        }
    }

    void onDelivery(Frame frame, long nowNanos) {
        Packet packet = frame.packet;
        if (reverse != null && frame.hasTcp && packet.tcp.has(TcpHeader.ACK)) {
            reverse.onAck(packet.tcp.acknowledgment, nowNanos);
        }
        if (packet.payloadBytes == 0) {
            return;
        }
        int fresh = packet.payloadBytes;
        if (isTcp(frame)) {
            // The highest byte delivered stands for the bytes in order: each counts once, a lost one a little early.
            fresh = Math.max(0, dataStart(packet.tcp) + packet.payloadBytes - deliveredUpTo);
            fresh = fresh > MAX_ADVANCE_BYTES ? 0 : fresh;
            deliveredUpTo += fresh;
        }
        meter.onArrival(packet);
        meter.onInOrder(fresh);
        goodputBytes += fresh;
        queuedNanos += packet.label.queuedNanos;
        lastNanos = nowNanos;
    }

    void onMark() {
        marked++;
        meter.onMark();
    }

    void onLoss() {
        lost++;
        meter.onLoss();
    }

    boolean hasData() {
        return firstNanos != Endpoint.NEVER;
    }

    Reading.OfFlow reading() {
        return new Reading.OfFlow(name, direction, meter.totalPackets(), goodputBytes, marked, lost, queuedNanos);
    }

    FlowResult result(Span span) {
        FlowResult all = meter.result(span, null);
        Span active = new Span(Math.max(span.fromNanos(), firstNanos), lastNanos);
        Double activeMbps = active.nanos() == 0 || all.packets() < 2
                ? null
                : all.goodputMbps() * (double) span.nanos() / (double) active.nanos();
        FlowSpec owned =
                new FlowSpec(spec.type(), spec.settings().with(FlowSpec.USER, FlowNames.address(key.source())));
        return new FlowResult(
                name,
                owned,
                all.goodputMbps(),
                activeMbps,
                all.packets(),
                all.marked(),
                all.lost(),
                all.queueDelay(),
                all.rtt(),
                null,
                null,
                null,
                all.account());
    }

    private void onAck(int acknowledgment, long nowNanos) {
        if (timedNanos != NOT_TIMED && acknowledgment - timedUpTo >= 0) {
            meter.onRtt(nowNanos - timedNanos);
            timedNanos = NOT_TIMED;
        }
    }

    /** The entry that gathers the flows beyond the table's limit has no sequence of its own. */
    private boolean isTcp(Frame frame) {
        return frame.hasTcp && key.protocol() == FlowKey.TCP;
    }

    private static int dataStart(TcpHeader tcp) {
        return tcp.sequence + (tcp.has(TcpHeader.SYN) ? 1 : 0);
    }
}
