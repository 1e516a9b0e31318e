package dev.lowtide.path;

import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.scenario.Limits;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A queue discipline in front of a transmitter. A packet is handed on when its transmission starts, with the time at
 * which it ends; so what follows a link must be a {@link DelayLine}, and an idle link needs no event.
 */
public final class Link extends Event implements LinkMeter.Source {
    private final EventQueue events;
    private final PacketFate fate;
    private final Capacity capacity;
    private final QueueDiscipline queue;
    private final LinkMeter meter;
    private final int overheadBytes;
    private final Stage[] beforeQueue;
    private final Stage[] afterQueue;
    private final PacketSink entrance;
    private final PacketSink out;
    private final List<DelayLine> ownLines = new ArrayList<>();
    private long freeNanos;
    private boolean idleUnannounced;

    public Link(LinkSpec spec, EventQueue events, SeededRandom random, PacketFate fate, PacketSink out) {
        this.events = events;
        this.fate = fate;
        events.expectBusy(this);
        Trace trace = spec.trace();
        capacity = trace == null ? new ScheduledRate(spec.get(LinkSpec.RATE), spec.changes()) : new TracedRate(trace);
        overheadBytes = spec.get(LinkSpec.OVERHEAD).intValue();
        QueueContext context =
                new QueueContext(Limits.MTU_BYTES + overheadBytes, random.derive("queue", 0), new Listener());
        ReEcnElements reEcn =
                spec.domain() == Scenario.Domain.RE_ECN ? new ReEcnElements(spec, events, random, fate) : null;
        queue = reEcn == null ? spec.get(LinkSpec.AQM).create(context) : reEcn.queue(context);
        meter = new LinkMeter(spec, queue.queueNames(), this);
        Impairments impairments = new Impairments(spec, events, random, meter, fate);
        beforeQueue = joined(impairments.beforeQueue(), reEcn == null ? List.of() : reEcn.beforeQueue(meter));
        afterQueue = joined(impairments.afterQueue(), reEcn == null ? List.of() : reEcn.afterQueue(meter));
        this.out = impairments.delayed(out, ownLines);
        entrance = impairments.aggregated(this::admit, ownLines);
    }

    /** Where packets enter, at the present time. */
    public PacketSink entrance() {
        return entrance;
    }

    public LinkMeter meter() {
        return meter;
    }

    /** Packets that are queued, or held by an impairment. */
    public int packetsHeld() {
        return queue.backlogPackets()
                + ownLines.stream().mapToInt(DelayLine::packetsInFlight).sum();
    }

    @Override
    public double capacityBytesBefore(long nanos) {
        return capacity.bytesBefore(nanos);
    }

    @Override
    public Map<String, Number> queueStatistics(long nowNanos) {
        return queue.statistics(nowNanos);
    }

    private void admit(Packet packet, long nowNanos) {
        packet.linkBytes = packet.ipBytes + overheadBytes;
        if (!passes(beforeQueue, packet, nowNanos)) {
            return;
        }
        if (idleUnannounced && nowNanos >= freeNanos) {
            // The event that would have found the queue empty was saved; RED and others time their idleness from it.
            idleUnannounced = false;
            queue.dequeue(freeNanos);
        }
        packet.enqueuedNanos = nowNanos;
        packet.queue = 0;
        queue.enqueue(packet, nowNanos);
        if (!isScheduled()) {
            idleUnannounced = false;
            long takeNanos = capacity.nextTakeNanos(Math.max(nowNanos, freeNanos));
            if (takeNanos > nowNanos) {
                events.schedule(this, takeNanos);
            } else {
                fire(nowNanos);
            }
        }
    }

    @Override
    protected void fire(long nowNanos) {
        Packet packet = queue.dequeue(nowNanos);
        if (packet == null) {
            return;
        }
        long startNanos = capacity.nextStartNanos(nowNanos);
        long waitedNanos = startNanos - packet.enqueuedNanos;
        packet.label.queuedNanos += waitedNanos;
        meter.queue(packet.queue).onTransmit(packet.linkBytes, waitedNanos);
        freeNanos = capacity.transmit(startNanos, packet.linkBytes);
        idleUnannounced = queue.backlogPackets() == 0;
        if (!idleUnannounced) {
            events.schedule(this, capacity.nextTakeNanos(freeNanos));
        }
        if (passes(afterQueue, packet, nowNanos)) {
            out.accept(packet, freeNanos);
        }
    }

    private static Stage[] joined(List<Stage> first, List<Stage> then) {
        return Stream.concat(first.stream(), then.stream()).toArray(Stage[]::new);
    }

    private boolean passes(Stage[] stages, Packet packet, long nowNanos) {
        for (Stage stage : stages) {
            if (!stage.pass(packet, nowNanos)) {
                fate.onDrop(packet);
                return false;
            }
        }
        return true;
    }

    private final class Listener implements QueueListener {
        @Override
        public void onDrop(Packet packet, DropReason reason) {
            meter.queue(packet.queue).onDrop(reason);
            fate.onDrop(packet);
        }

        @Override
        public void onMark(Packet packet) {
            meter.queue(packet.queue).onMark();
            fate.onMark(packet);
        }
    }
}
