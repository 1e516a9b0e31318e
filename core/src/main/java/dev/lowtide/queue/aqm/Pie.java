package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** PIE (RFC 8033) with the optional parts that Linux has: it marks or drops packets as they arrive. */
final class Pie implements QueueDiscipline {
    private static final long MAX_BURST_NANOS = 150_000_000;
    private static final long NO_DEPARTURE = Long.MIN_VALUE;
    private static final double MAX_MARK_PROBABILITY = 0.1;
    private static final double LIGHT_PROBABILITY = 0.2;

    // Derandomization: signals come neither too close together nor too far apart (RFC 8033 §5.4).
    private static final double MIN_ACCUMULATED = 0.85;
    private static final double MAX_ACCUMULATED = 8.5;

    private final PacketFifo fifo = new PacketFifo();
    private final QueueContext context;
    private final long limitPackets;
    private final long targetNanos;
    private final boolean ecn;
    private final boolean byteMode;
    private final @Nullable DrainRate drainRate;
    private final PieController controller;
    private final UpdateClock clock;
    private long delayNanos;
    private long burstAllowanceNanos = MAX_BURST_NANOS;
    private long lastDepartureNanos = NO_DEPARTURE;
    private double accumulatedProbability;

    Pie(Settings settings, QueueContext context) {
        this.context = context;
        limitPackets = settings.get(PieType.LIMIT);
        targetNanos = settings.get(PieType.TARGET);
        ecn = settings.get(PieType.ECN);
        byteMode = settings.get(PieType.BYTEMODE);
        drainRate = settings.get(PieType.RATE_ESTIMATOR) ? new DrainRate() : null;
        controller =
                new PieController(targetNanos, settings.get(PieType.ALPHA) / 16.0, settings.get(PieType.BETA) / 16.0);
        clock = new UpdateClock(settings.get(PieType.TUPDATE));
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        catchUp(nowNanos);
        if (fifo.packets() >= limitPackets) {
            drop(packet, DropReason.LIMIT);
        } else if (!isChosen(packet)) {
            fifo.add(packet);
        } else if (!ecn || !packet.ecn.isCapable()) {
            drop(packet, DropReason.CONGESTION);
        } else if (controller.probability() > MAX_MARK_PROBABILITY) {
            drop(packet, DropReason.OVERLOAD);
        } else {
            context.mark(packet);
            fifo.add(packet);
        }
    }

    private void drop(Packet packet, DropReason reason) {
        accumulatedProbability = 0;
        context.drop(packet, reason);
    }

    private boolean isChosen(Packet packet) {
        double probability = controller.probability();
        if (burstAllowanceNanos > 0
                || (delayNanos < targetNanos / 2 && probability < LIGHT_PROBABILITY)
                || fifo.bytes() < 2L * context.mtuBytes()) {
            return false;
        }
        if (byteMode && packet.linkBytes < context.mtuBytes()) {
            probability *= (double) packet.linkBytes / context.mtuBytes();
        }
        accumulatedProbability = probability == 0 ? 0 : accumulatedProbability + probability;
        if (accumulatedProbability >= MAX_ACCUMULATED) {
            // As in Linux, the sum is cleared only if this packet is dropped: marking goes on until congestion ends.
            return true;
        }
        if (accumulatedProbability >= MIN_ACCUMULATED && context.random().chance(probability)) {
            accumulatedProbability = 0;
            return true;
        }
        return false;
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        catchUp(nowNanos);
        Packet packet = fifo.poll();
        if (packet == null) {
            return null;
        }
        long elapsedNanos;
        if (drainRate == null) {
            delayNanos = fifo.isEmpty() ? 0 : nowNanos - packet.enqueuedNanos;
            elapsedNanos = lastDepartureNanos == NO_DEPARTURE ? 0 : nowNanos - lastDepartureNanos;
            lastDepartureNanos = nowNanos;
        } else {
            elapsedNanos = drainRate.onDeparture(packet.linkBytes, fifo.bytes(), nowNanos);
        }
        burstAllowanceNanos = Math.max(0, burstAllowanceNanos - elapsedNanos);
        return packet;
    }

    private void catchUp(long nowNanos) {
        long due = clock.takeDue(nowNanos);
        while (due > 0) {
            if (drainRate != null) {
                delayNanos = drainRate.delayNanos(fifo.bytes());
            }
            controller.update(delayNanos, fifo.isEmpty());
            // Once calm, only a forgotten drain rate can change anything, and one more update takes that in.
            due = Math.min(1, controller.repeat(due - 1, fifo.isEmpty()));
            if (controller.isCalm() && (drainRate == null || drainRate.isKnown())) {
                startAfresh();
            }
        }
    }

    private void startAfresh() {
        burstAllowanceNanos = MAX_BURST_NANOS;
        lastDepartureNanos = NO_DEPARTURE;
        accumulatedProbability = 0;
        if (drainRate != null) {
            drainRate.forget();
        }
    }

    @Override
    public int backlogPackets() {
        return fifo.packets();
    }

    @Override
    public Map<String, Number> statistics(long nowNanos) {
        catchUp(nowNanos);
        return Map.of("probability", controller.probability());
    }
}
