package dev.lowtide.path;

import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.Counter;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.reecn.BorderMeter;
import dev.lowtide.reecn.Dropper;
import dev.lowtide.reecn.Policer;
import dev.lowtide.reecn.ReEcnQueue;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.scenario.LinkSpec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds what a link has in a re-ECN domain: a policer before its queue, and a dropper and a meter after it. */
final class ReEcnElements {
    private final LinkSpec spec;
    private final EventQueue events;
    private final SeededRandom random;
    private final PacketFate fate;
    private final @Nullable Dropper dropper;

    ReEcnElements(LinkSpec spec, EventQueue events, SeededRandom random, PacketFate fate) {
        this.spec = spec;
        this.events = events;
        this.random = random;
        this.fate = fate;
        Settings settings = spec.get(LinkSpec.DROPPER).settings();
        dropper = settings == null ? null : new Dropper(settings, random.derive("dropper", 0));
    }

    QueueDiscipline queue(QueueContext context) {
        QueueListener listener =
                dropper == null ? context.listener() : new LossWitness(dropper, events, context.listener());
        return new ReEcnQueue(
                spec.get(LinkSpec.AQM),
                new QueueContext(context.mtuBytes(), context.random(), listener),
                spec.get(LinkSpec.MARK_FNE),
                spec.get(LinkSpec.PREFERENTIAL_DROP));
    }

    List<Stage> beforeQueue(LinkMeter meter) {
        Settings settings = spec.get(LinkSpec.POLICER).settings();
        if (settings == null) {
            return List.of();
        }
        Policer policer = new Policer(settings, random.derive("policer", 0));
        Counter dropped = meter.impairment("policer_dropped");
        return List.of(
                (packet, nowNanos) -> passes(packet, policer.judge(packet, fate.userOf(packet), nowNanos), dropped));
    }

    List<Stage> afterQueue(LinkMeter meter) {
        List<Stage> stages = new ArrayList<>();
        if (dropper != null) {
            Counter dropped = meter.impairment("dropper_dropped");
            stages.add((packet, nowNanos) -> passes(packet, dropper.judge(packet, nowNanos), dropped));
        }
        BorderMeter border = meter.border(random.derive("border", 0).nextLong());
        stages.add((packet, nowNanos) -> {
            border.add(packet);
            return true;
        });
        return stages;
    }

    private boolean passes(Packet packet, @Nullable Sanction sanction, Counter dropped) {
        if (sanction != null) {
            dropped.add(1);
            fate.onSanction(packet, sanction);
        }
        return sanction == null;
    }

    /** Tells the dropper what the queue on its own link drops. */
    private record LossWitness(Dropper dropper, EventQueue events, QueueListener link) implements QueueListener {
        @Override
        public void onDrop(Packet packet, DropReason reason) {
            dropper.onQueueDrop(packet, events.nowNanos());
            link.onDrop(packet, reason);
        }

        @Override
        public void onMark(Packet packet) {
            link.onMark(packet);
        }

        @Override
        public void onOverload(long startNanos, long overloadedNanos) {
            link.onOverload(startNanos, overloadedNanos);
        }
    }
}
