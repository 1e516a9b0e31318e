package dev.lowtide.result;

import dev.lowtide.scenario.FlowSpec;
import org.jspecify.annotations.Nullable;

/**
 * One flow. Packets are data packets.
 *
 * @param goodputMbps payload delivered in order, over all the time after the warm-up
 * @param activeGoodputMbps the same over the part of that time in which the flow ran; null if it did not
 * @param packets those that reached the receiver
 * @param marked those that the network marked
 * @param lost those that the network dropped
 * @param queueDelay the time in queues along the whole path
 * @param completionMs from the start to the last byte of a flow with a size; for web, the mean over transfers
 * @param transport null for a flow that does not respond
 * @param messages null for a bulk flow
 * @param account null outside a re-ECN domain
 */
public record FlowResult(
        String name,
        FlowSpec spec,
        double goodputMbps,
        @Nullable Double activeGoodputMbps,
        long packets,
        long marked,
        long lost,
        @Nullable Delay queueDelay,
        @Nullable Delay rtt,
        @Nullable Double completionMs,
        @Nullable TransportResult transport,
        @Nullable MessageResult messages,
        @Nullable Accountability account) {
    public String user() {
        return spec.userOf(name);
    }
}
