package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The DualQ Coupled AQM (RFC 9332 Figures 3 and 7): a classifier, a scheduler, a native marker and a base AQM. */
final class DualQ implements QueueDiscipline {
    private final QueueContext context;
    private final Buffer buffer;
    private final Classifier classifier;
    private final Scheduler scheduler;
    private final NativeMarker marker;
    private final BaseAqm baseAqm;
    private final Coupling coupling;
    private final OverloadAlarm alarm;
    private final @Nullable QueueProtection protection;
    private final Counters[] counters = {new Counters(), new Counters()};
    private final boolean baseAtEnqueue;
    private final long minBacklogBytes;

    DualQ(Settings settings, QueueContext context, Buffer buffer, BaseAqm baseAqm, boolean baseAtEnqueue) {
        this.context = context;
        this.buffer = buffer;
        this.baseAqm = baseAqm;
        this.baseAtEnqueue = baseAtEnqueue;
        classifier = new Classifier(settings, context.random());
        scheduler = Scheduler.of(settings, buffer, context.mtuBytes());
        marker = new NativeMarker(settings, buffer.l4s);
        coupling = new Coupling(settings, context.random());
        alarm = new OverloadAlarm(settings.get(DualQParameters.OVERLOAD_HOLD), context.listener());
        protection = settings.get(DualQParameters.PROTECT) ? new QueueProtection(settings, buffer.l4s, context) : null;
        minBacklogBytes = settings.get(DualQParameters.MIN_BACKLOG) * context.mtuBytes();
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        baseAqm.advance(nowNanos);
        classifier.classify(packet);
        if (protection != null && packet.queue == Buffer.L && protection.sanctions(packet, nowNanos)) {
            packet.queue = Buffer.C;
        }
        counters[packet.queue].arrived++;
        if (!buffer.hasRoom(packet, nowNanos)) {
            context.drop(packet, DropReason.LIMIT);
            return;
        }
        counters[packet.queue].presented++;
        if (baseAtEnqueue && !survives(packet, baseProbability(packet, nowNanos), 0)) {
            return;
        }
        if (packet.queue == Buffer.L) {
            marker.onArrival(packet, nowNanos);
        }
        buffer.queue(packet.queue).add(packet);
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        baseAqm.advance(nowNanos);
        while (true) {
            boolean contended = !buffer.l4s.isEmpty() && !buffer.classic.isEmpty();
            boolean fromL4s = contended ? scheduler.prefersL4s(nowNanos) : buffer.classic.isEmpty();
            Packet packet = (fromL4s ? buffer.l4s : buffer.classic).poll();
            if (packet == null) {
                onIdle(nowNanos);
                return null;
            }
            double base = baseAtEnqueue ? 0 : baseProbability(packet, nowNanos);
            double own = fromL4s ? coupling.nativeFor(packet, marker.probability(packet, nowNanos)) : 0;
            if (survives(packet, base, own)) {
                if (contended) {
                    scheduler.onContendedDeparture(packet);
                }
                if (protection != null) {
                    protection.drainRate.onDeparture(packet, buffer.packets() > 0, nowNanos);
                }
                if (buffer.packets() == 0) {
                    alarm.observe(false, nowNanos);
                }
                counters[packet.queue].onForward(packet, nowNanos);
                return packet;
            }
        }
    }

    private void onIdle(long nowNanos) {
        scheduler.onIdle();
        alarm.observe(false, nowNanos);
        if (protection != null) {
            protection.drainRate.onIdle();
        }
    }

    /** As in Linux, the base AQM is silent while the other packets are too few to be a queue. */
    private double baseProbability(Packet packet, long nowNanos) {
        double probability = baseAqm.probability(packet, nowNanos);
        double base = buffer.bytes() < minBacklogBytes ? 0 : probability;
        alarm.observe(coupling.isSaturated(base), nowNanos);
        return base;
    }

    private boolean survives(Packet packet, double base, double nativeProbability) {
        Coupling.Verdict verdict = coupling.judge(packet, base, nativeProbability);
        if (verdict == Coupling.Verdict.FORWARD) {
            return true;
        }
        Counters own = counters[packet.queue];
        if (verdict == Coupling.Verdict.MARK) {
            if (packet.ecn != Ecn.CE) {
                own.marked++;
            }
            return context.mark(packet);
        }
        if (packet.ecn.isCapable()) {
            own.droppedEcn++;
        } else {
            own.droppedNotEct++;
        }
        context.drop(packet, verdict == Coupling.Verdict.DROP ? DropReason.CONGESTION : DropReason.OVERLOAD);
        return false;
    }

    @Override
    public int backlogPackets() {
        return buffer.packets();
    }

    @Override
    public List<String> queueNames() {
        return List.of("L", "C");
    }

    @Override
    public Map<String, Number> statistics(long nowNanos) {
        baseAqm.advance(nowNanos);
        Map<String, Number> statistics = new LinkedHashMap<>();
        counters[Buffer.L].report(statistics, "l");
        counters[Buffer.C].report(statistics, "c");
        statistics.put("base_probability", baseAqm.latestProbability());
        alarm.report(statistics, nowNanos);
        if (protection != null) {
            statistics.put("redirected_packets", protection.redirectedPackets());
        }
        return statistics;
    }
}
