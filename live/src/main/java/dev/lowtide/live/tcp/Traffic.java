package dev.lowtide.live.tcp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import org.jspecify.annotations.Nullable;

/** Counts one direction's segments. */
public final class Traffic {
    private final long[] byCodepoint = new long[4];
    private long dataPackets;
    private long bytes;
    private long firstNanos = Endpoint.NEVER;
    private long lastNanos;

    Traffic() {}

    void onSegment(Packet segment, long nowNanos) {
        byCodepoint[segment.ecn.bits()]++;
        if (segment.payloadBytes > 0) {
            dataPackets++;
            firstNanos = Math.min(firstNanos, nowNanos);
        }
    }

    void onProgress(long totalBytes, long nowNanos) {
        if (totalBytes > bytes) {
            bytes = totalBytes;
            lastNanos = nowNanos;
        }
    }

    /** Segments of any kind that had this codepoint at this end. */
    public long segments(Ecn ecn) {
        return byCodepoint[ecn.bits()];
    }

    public long dataPackets() {
        return dataPackets;
    }

    /** Payload that was acknowledged, or that arrived in order. */
    public long bytes() {
        return bytes;
    }

    /** From the first data to the last; null if that took no time. */
    public @Nullable Double goodputMbps() {
        return lastNanos > firstNanos ? (double) bytes * 8e3 / (double) (lastNanos - firstNanos) : null;
    }
}
