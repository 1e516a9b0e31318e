package dev.lowtide.wire;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import java.util.Arrays;

/** Shares the keys of recent flows. It has a fixed size, so a flood of flows costs garbage, never memory. */
final class FlowKeyCache {
    private static final int WAYS = 4;
    private static final int SET_BITS = 12;

    /** 2^64 over the golden ratio, for multiplicative hashing. */
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private final FlowKey[] keys = new FlowKey[WAYS << SET_BITS];

    FlowKeyCache() {
        Arrays.fill(keys, FlowKey.NONE);
    }

    FlowKey get(IpHeader ip, int sourcePort, int destinationPort) {
        long ports = (long) ip.protocol << 32 | (long) sourcePort << 16 | destinationPort;
        long hash = (ports + (ip.sourceLow + 31 * ip.sourceHigh) * GOLDEN) * GOLDEN;
        hash = (Long.rotateLeft(hash, 32) + ip.destinationLow + 31 * ip.destinationHigh) * GOLDEN;
        int first = (int) (hash >>> (64 - SET_BITS)) * WAYS;
        for (int slot = first; slot < first + WAYS; slot++) {
            FlowKey key = keys[slot];
            if (key.sourcePort() == sourcePort
                    && key.destinationPort() == destinationPort
                    && key.protocol() == ip.protocol
                    && key.source().low() == ip.sourceLow
                    && key.source().high() == ip.sourceHigh
                    && key.destination().low() == ip.destinationLow
                    && key.destination().high() == ip.destinationHigh) {
                return key;
            }
        }
        System.arraycopy(keys, first, keys, first + 1, WAYS - 1);
        keys[first] = new FlowKey(
                ip.protocol,
                new Address(ip.sourceHigh, ip.sourceLow),
                sourcePort,
                new Address(ip.destinationHigh, ip.destinationLow),
                destinationPort);
        return keys[first];
    }
}
