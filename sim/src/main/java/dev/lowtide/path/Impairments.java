package dev.lowtide.path;

import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.Counter;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.scenario.LinkSpec;
import java.util.ArrayList;
import java.util.List;

/** Builds what a link's settings do to packets outside its queue. Each has its own generator and its own counter. */
record Impairments(LinkSpec spec, EventQueue events, SeededRandom random, LinkMeter meter, PacketFate fate) {
    /** The stages ahead of the queue. */
    List<Stage> beforeQueue() {
        List<Stage> stages = new ArrayList<>();
        if (spec.get(LinkSpec.DROP_ECT)) {
            Counter dropped = meter.impairment("ect_dropped");
            stages.add((packet, nowNanos) -> !counted(dropped, packet.ecn.isCapable()));
        }
        if (spec.get(LinkSpec.BLEACH)) {
            Counter bleached = meter.impairment("bleached");
            stages.add((packet, nowNanos) -> {
                counted(bleached, packet.ecn.isCapable());
                packet.ecn = Ecn.NOT_ECT;
                return true;
            });
        }
        return stages;
    }

    /** The stages behind the transmitter. Random marks come here, so that they do not move packets between queues. */
    List<Stage> afterQueue() {
        List<Stage> stages = new ArrayList<>();
        double loss = spec.get(LinkSpec.LOSS);
        if (loss > 0) {
            Counter lost = meter.impairment("lost");
            SeededRandom dice = random.derive("loss", 0);
            stages.add((packet, nowNanos) -> !counted(lost, dice.chance(loss)));
        }
        double mark = spec.get(LinkSpec.MARK);
        if (mark > 0) {
            Counter marked = meter.impairment("marked");
            SeededRandom dice = random.derive("mark", 0);
            boolean marksFne = spec.get(LinkSpec.MARK_FNE);
            stages.add((packet, nowNanos) -> {
                if (counted(
                        marked,
                        dice.chance(mark)
                                && (packet.ecn.isCapable() || (marksFne && packet.reFlag))
                                && packet.ecn != Ecn.CE)) {
                    packet.ecn = Ecn.CE;
                    fate.onMark(packet);
                }
                return true;
            });
        }
        return stages;
    }

    /** Holds packets until the next multiple of the aggregation period; {@code lines} collects what holds them. */
    PacketSink aggregated(PacketSink queue, List<DelayLine> lines) {
        long periodNanos = spec.get(LinkSpec.AGGREGATE);
        if (periodNanos == 0) {
            return queue;
        }
        DelayLine held = new DelayLine(events, 0, queue);
        lines.add(held);
        return (packet, nowNanos) -> held.accept(packet, (nowNanos / periodNanos + 1) * periodNanos);
    }

    /** Adds jitter and reordering on the way out. */
    PacketSink delayed(PacketSink out, List<DelayLine> lines) {
        long jitterNanos = spec.get(LinkSpec.JITTER);
        double reorder = spec.get(LinkSpec.REORDER);
        if (jitterNanos == 0 && reorder == 0) {
            return out;
        }
        PacketSink afterJitter = out;
        if (reorder > 0) {
            Counter reordered = meter.impairment("reordered");
            SeededRandom dice = random.derive("reorder", 0);
            DelayLine late = new DelayLine(events, spec.get(LinkSpec.REORDER_DELAY), out);
            lines.add(late);
            afterJitter = (packet, nowNanos) ->
                    (counted(reordered, dice.chance(reorder)) ? late : out).accept(packet, nowNanos);
        }
        DelayLine wire = new DelayLine(events, 0, jitterNanos, random.derive("jitter", 0), afterJitter);
        lines.add(wire);
        return wire;
    }

    private static boolean counted(Counter counter, boolean happened) {
        counter.add(happened ? 1 : 0);
        return happened;
    }
}
