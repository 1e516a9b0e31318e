package dev.lowtide.queue.fifo;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import org.jspecify.annotations.Nullable;

/** First in, first out; an arrival that does not fit is dropped. */
final class DropTail implements QueueDiscipline {
    private final PacketFifo fifo = new PacketFifo();
    private final QueueContext context;
    private final long limitPackets;
    private final long limitBytes;

    DropTail(long limitPackets, long limitBytes, QueueContext context) {
        this.limitPackets = limitPackets;
        this.limitBytes = limitBytes;
        this.context = context;
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        packet.queue = 0;
        if (fifo.packets() < limitPackets && fifo.bytes() + packet.linkBytes <= limitBytes) {
            fifo.add(packet);
        } else {
            context.drop(packet, DropReason.LIMIT);
        }
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        return fifo.poll();
    }

    @Override
    public int backlogPackets() {
        return fifo.packets();
    }
}
