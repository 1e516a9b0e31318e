package dev.lowtide.result;

import dev.lowtide.reecn.Sanction;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;

/**
 * The congestion that a flow or a user caused and declared, counted at the end of the path, and its sanctions.
 *
 * @param congestionBytes the bytes of its re-ECN packets that were marked: its congestion volume
 * @param declaredBytes the bytes that it sent as Re-Echo or FNE
 * @param sanctions the packets that policers and droppers took from it, by cause; only those that occurred
 */
public record Accountability(long congestionBytes, long declaredBytes, Map<Sanction, Long> sanctions) {
    public long sanctionedPackets() {
        return sanctions.values().stream().mapToLong(Long::longValue).sum();
    }

    Accountability plus(Accountability other) {
        Map<Sanction, Long> all = new EnumMap<>(Sanction.class);
        all.putAll(sanctions);
        other.sanctions.forEach((cause, packets) -> all.merge(cause, packets, Long::sum));
        return new Accountability(
                congestionBytes + other.congestionBytes,
                declaredBytes + other.declaredBytes,
                Collections.unmodifiableMap(all));
    }
}
