package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** RED (Floyd and Jacobson, 1993) and Adaptive RED (Floyd, Gummadi and Shenker, 2001), as Linux has them. */
final class Red implements QueueDiscipline {
    private static final long BUSY = Long.MIN_VALUE;
    private static final long ADAPT_PERIOD_NANOS = 500_000_000;
    private static final double LOWEST_ADAPTED = 0.01;
    private static final double HIGHEST_ADAPTED = 0.5;

    private final PacketFifo fifo = new PacketFifo();
    private final QueueContext context;
    private final long limitBytes;
    private final long minBytes;
    private final long maxBytes;
    private final boolean ecn;
    private final boolean hardDrop;
    private final boolean noDrop;
    private final RedAveraging averaging;
    private final @Nullable UpdateClock adaptClock;
    private double maxProbability;
    private long scaledAverage;
    private long idleSinceNanos = BUSY;

    /** Arrivals since the last signal, or -1 while the average is outside the thresholds. */
    private long count = -1;

    /** Drawn once per signal: the next comes when count times the probability reaches it, so gaps are uniform. */
    private double draw;

    Red(Settings settings, QueueContext context) {
        this.context = context;
        limitBytes = settings.get(RedType.LIMIT);
        minBytes = settings.get(RedType.MIN);
        maxBytes = settings.get(RedType.MAX);
        ecn = settings.get(RedType.ECN);
        hardDrop = settings.get(RedType.HARDDROP);
        noDrop = settings.get(RedType.NODROP);
        averaging = RedAveraging.of(settings);
        adaptClock = settings.get(RedType.ADAPTIVE) ? new UpdateClock(ADAPT_PERIOD_NANOS) : null;
        maxProbability = settings.get(RedType.PROBABILITY);
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        catchUp(nowNanos);
        scaledAverage = idleSinceNanos == BUSY
                ? averaging.afterArrival(scaledAverage, fifo.bytes())
                : averaging.afterIdle(scaledAverage, nowNanos - idleSinceNanos);
        idleSinceNanos = BUSY;
        long averageBytes = scaledAverage >> averaging.weightLog();
        boolean chosen = isChosen(averageBytes);
        if (chosen && !noDrop && !(ecn && packet.ecn.isCapable())) {
            context.drop(packet, DropReason.CONGESTION);
        } else if (hardDrop && averageBytes >= maxBytes) {
            context.drop(packet, DropReason.OVERLOAD);
        } else if (fifo.bytes() + packet.linkBytes > limitBytes) {
            context.drop(packet, DropReason.LIMIT);
        } else {
            if (chosen) {
                context.mark(packet);
            }
            fifo.add(packet);
        }
    }

    private boolean isChosen(long averageBytes) {
        if (averageBytes < minBytes || averageBytes >= maxBytes) {
            count = -1;
            return averageBytes >= maxBytes;
        }
        count++;
        boolean chosen =
                count > 0 && count * maxProbability * (averageBytes - minBytes) >= draw * (maxBytes - minBytes);
        if (chosen || count == 0) {
            count = 0;
            draw = context.random().nextDouble();
        }
        return chosen;
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        Packet packet = fifo.poll();
        if (packet == null && idleSinceNanos == BUSY) {
            catchUp(nowNanos);
            idleSinceNanos = nowNanos;
        }
        return packet;
    }

    /** Steers the average towards the middle fifth between the thresholds. */
    private void catchUp(long nowNanos) {
        if (adaptClock == null) {
            return;
        }
        for (long due = adaptClock.takeDue(nowNanos); due > 0; due--) {
            long fifthBytes = (maxBytes - minBytes) / 5;
            long averageBytes = averageBytesAt(adaptClock.pastTickNanos(due));
            boolean low = averageBytes < minBytes + 2 * fifthBytes;
            if (averageBytes > minBytes + 3 * fifthBytes && maxProbability <= HIGHEST_ADAPTED) {
                maxProbability += Math.min(0.01, maxProbability / 4);
            } else if (low && maxProbability >= LOWEST_ADAPTED) {
                maxProbability *= 0.9;
            } else if (low || idleSinceNanos == BUSY) {
                // Without arrivals the average cannot rise, so the remaining ticks would change nothing either.
                return;
            }
        }
    }

    private long averageBytesAt(long timeNanos) {
        long scaled =
                idleSinceNanos == BUSY ? scaledAverage : averaging.afterIdle(scaledAverage, timeNanos - idleSinceNanos);
        return scaled >> averaging.weightLog();
    }

    @Override
    public int backlogPackets() {
        return fifo.packets();
    }

    @Override
    public Map<String, Number> statistics(long nowNanos) {
        catchUp(nowNanos);
        return new TreeMap<>(Map.of("average_bytes", averageBytesAt(nowNanos), "max_probability", maxProbability));
    }
}
