package dev.lowtide.queue;

import dev.lowtide.packet.Packet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides which packets wait, in what order they leave, and which are marked or dropped. The link owns the rate and
 * the clock; time never runs backwards between calls. One thread at a time may use it.
 */
public interface QueueDiscipline {
    /** Takes a packet whose {@code enqueuedNanos} and {@code linkBytes} are set, or drops it through the context. */
    void enqueue(Packet packet, long nowNanos);

    /** The packet to transmit now; null only when none is left. */
    @Nullable
    Packet dequeue(long nowNanos);

    /** How many packets are waiting. */
    int backlogPackets();

    /** The names of the queues that results show apart, indexed by {@link Packet#queue}. */
    default List<String> queueNames() {
        return List.of("all");
    }

    /** Figures particular to this discipline, since its start; keys are snake_case with the unit last. */
    default Map<String, Number> statistics(long nowNanos) {
        return Map.of();
    }
}
