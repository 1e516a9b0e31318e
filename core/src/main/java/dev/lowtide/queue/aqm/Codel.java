package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import org.jspecify.annotations.Nullable;

/** CoDel on a single queue that drops arrivals when full (RFC 8289). */
final class Codel implements QueueDiscipline {
    private final SharedBacklog backlog = new SharedBacklog();
    private final CodelQueue queue;
    private final long limitPackets;
    private final QueueContext context;

    Codel(CodelRules rules, long limitPackets, QueueContext context) {
        this.queue = new CodelQueue(rules, backlog, context);
        this.limitPackets = limitPackets;
        this.context = context;
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        if (backlog.packets() < limitPackets) {
            queue.add(packet);
        } else {
            context.drop(packet, DropReason.LIMIT);
        }
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        return queue.dequeue(nowNanos);
    }

    @Override
    public int backlogPackets() {
        return backlog.packets();
    }
}
