package dev.lowtide.reecn;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes any queue discipline fit for a re-ECN domain (§5.3). The discipline sees every packet that it may mark as
 * ECT(0), so that a DualQ does not take re-ECN's ECT(1) for L4S, and so that FNE can be marked instead of dropped.
 *
 * <p>For preferential drop it learns the buffer's size from the discipline's overflows. Each step of preference then
 * has a further twentieth of the buffer to itself, so a flood displaces only packets of its own rank or below.
 */
public final class ReEcnQueue implements QueueDiscipline {
    private static final double SHARE_PER_PREFERENCE = 0.05;

    private final QueueContext link;
    private final QueueDiscipline queue;
    private final boolean marksFne;
    private final boolean dropsPreferentially;
    private long backlogBytes;
    private long overflowBytes;
    private int overflowPackets;

    /**
     * Makes the discipline and wraps it.
     *
     * @param marksFne whether FNE counts as ECN-capable, which is safe only where a policer limits its rate
     */
    public ReEcnQueue(QueueSpec spec, QueueContext link, boolean marksFne, boolean dropsPreferentially) {
        this.link = link;
        this.marksFne = marksFne;
        this.dropsPreferentially = dropsPreferentially;
        queue = spec.create(new QueueContext(link.mtuBytes(), link.random(), new Relay()));
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        if (dropsPreferentially && isOutranked(packet)) {
            packet.queue = queue.queueNames().size() - 1;
            link.drop(packet, DropReason.LIMIT);
            return;
        }
        packet.arrivedEcn = packet.ecn;
        if (packet.ecn.isCapable() || (marksFne && packet.reFlag)) {
            packet.ecn = Ecn.ECT0;
        }
        backlogBytes += packet.linkBytes;
        queue.enqueue(packet, nowNanos);
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        Packet packet = queue.dequeue(nowNanos);
        if (packet != null) {
            release(packet);
        }
        return packet;
    }

    @Override
    public int backlogPackets() {
        return queue.backlogPackets();
    }

    @Override
    public List<String> queueNames() {
        return queue.queueNames();
    }

    @Override
    public Map<String, Number> statistics(long nowNanos) {
        return queue.statistics(nowNanos);
    }

    /** The limit may be in bytes or in packets, so the buffer counts as nearly full only if it is by both. */
    private boolean isOutranked(Packet packet) {
        int steps =
                ExtendedEcn.RE_ECHO.dropPreference() - ExtendedEcn.of(packet).dropPreference();
        double share = 1 - steps * SHARE_PER_PREFERENCE;
        return steps > 0
                && overflowPackets > 0
                && queue.backlogPackets() >= share * overflowPackets
                && backlogBytes >= share * overflowBytes;
    }

    private void release(Packet packet) {
        backlogBytes -= packet.linkBytes;
        if (packet.ecn != Ecn.CE) {
            packet.ecn = packet.arrivedEcn;
        }
    }

    private final class Relay implements QueueListener {
        @Override
        public void onDrop(Packet packet, DropReason reason) {
            release(packet);
            if (reason == DropReason.LIMIT) {
                overflowPackets = queue.backlogPackets();
                overflowBytes = backlogBytes;
            }
            link.drop(packet, reason);
        }

        @Override
        public void onMark(Packet packet) {
            if (packet.arrivedEcn != Ecn.CE) {
                link.listener().onMark(packet);
            }
        }

        @Override
        public void onOverload(long startNanos, long overloadedNanos) {
            link.listener().onOverload(startNanos, overloadedNanos);
        }
    }
}
