package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Amount;
import dev.lowtide.param.Settings;

/**
 * The L queue's own AQM: an unsmoothed step or ramp (RFC 9332 Figure 5), over a packet's wait or the queue behind it.
 *
 * <p>With a burst allowance, a queue counts only once it has stood above the threshold for that long, or by as much as
 * the wait exceeds the allowance. A link that delivers in bursts then fills, and delay stays bounded.
 */
final class NativeMarker {
    private final PacketFifo queue;
    private final Amount.Unit unit;
    private final long threshold;
    private final long range;
    private final long minPackets;
    private final long burstNanos;

    /** When the queue was last empty or at most at the threshold. */
    private long lastLowNanos;

    NativeMarker(Settings settings, PacketFifo queue) {
        this.queue = queue;
        unit = settings.get(DualQParameters.STEP_THRESH).unit();
        threshold = settings.get(DualQParameters.STEP_THRESH).value();
        range = settings.find(DualQParameters.RANGE).map(Amount::value).orElse(0L);
        minPackets = settings.get(DualQParameters.MIN_QLEN_STEP);
        burstNanos = settings.get(DualQParameters.BURST);
    }

    /** Called just before a packet joins the L queue; testing here leaves a burst's last packet markable. */
    void onArrival(Packet packet, long nowNanos) {
        if (queue.packets() < minPackets) {
            packet.queueNotes |= Notes.SHORT_QUEUE;
        }
        if (queue.isEmpty()) {
            lastLowNanos = nowNanos;
        }
    }

    /** The marking probability p'_L of the packet that has just left the L queue. */
    double probability(Packet packet, long nowNanos) {
        long waitNanos = nowNanos - packet.enqueuedNanos;
        long level =
                unit == Amount.Unit.NANOS ? waitNanos : unit == Amount.Unit.BYTES ? queue.bytes() : queue.packets();
        if (level <= threshold || (packet.queueNotes & Notes.SHORT_QUEUE) != 0) {
            lastLowNanos = nowNanos;
            return 0;
        }
        if (burstNanos > 0 && nowNanos - lastLowNanos <= burstNanos) {
            return unit == Amount.Unit.NANOS ? ramp(waitNanos - burstNanos) : 0;
        }
        return ramp(level);
    }

    private double ramp(long level) {
        long excess = level - threshold;
        if (excess <= 0) {
            return 0;
        }
        return excess >= range ? 1 : (double) excess / range;
    }
}
