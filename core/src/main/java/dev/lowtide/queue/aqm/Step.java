package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Amount;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import org.jspecify.annotations.Nullable;

/**
 * A FIFO that marks above a threshold. A time is compared with the packet's own wait as it leaves; bytes and packets
 * with the queue that it finds on arrival (RFC 8257 §3.1).
 */
final class Step implements QueueDiscipline {
    private final PacketFifo fifo = new PacketFifo();
    private final Amount threshold;
    private final long limitPackets;
    private final boolean dropNotEct;
    private final QueueContext context;

    Step(Amount threshold, long limitPackets, boolean dropNotEct, QueueContext context) {
        this.threshold = threshold;
        this.limitPackets = limitPackets;
        this.dropNotEct = dropNotEct;
        this.context = context;
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        if (fifo.packets() >= limitPackets) {
            context.drop(packet, DropReason.LIMIT);
        } else if (survives(packet, Amount.Unit.BYTES, fifo.bytes())
                && survives(packet, Amount.Unit.PACKETS, fifo.packets())) {
            fifo.add(packet);
        }
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        Packet packet = fifo.poll();
        while (packet != null && !survives(packet, Amount.Unit.NANOS, nowNanos - packet.enqueuedNanos)) {
            packet = fifo.poll();
        }
        return packet;
    }

    private boolean survives(Packet packet, Amount.Unit unit, long level) {
        if (unit != threshold.unit() || level <= threshold.value() || (!dropNotEct && !packet.ecn.isCapable())) {
            return true;
        }
        return context.signal(packet, true);
    }

    @Override
    public int backlogPackets() {
        return fifo.packets();
    }
}
