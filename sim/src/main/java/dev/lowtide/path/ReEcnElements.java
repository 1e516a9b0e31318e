package dev.lowtide.path;

import dev.lowtide.metrics.Counter;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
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
record ReEcnElements(LinkSpec spec, SeededRandom random, PacketFate fate) {
    QueueDiscipline queue(QueueContext context) {
        return new ReEcnQueue(
                spec.get(LinkSpec.AQM), context, spec.get(LinkSpec.MARK_FNE), spec.get(LinkSpec.PREFERENTIAL_DROP));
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
        Settings settings = spec.get(LinkSpec.DROPPER).settings();
        if (settings != null) {
            Dropper dropper = new Dropper(settings, random.derive("dropper", 0));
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
}
