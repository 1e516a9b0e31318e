package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Amount;
import dev.lowtide.param.Settings;

/** The two queues of a DualQ, and the limits on what they hold (RFC 9332 Appendix A.1, note b). */
final class Buffer {
    /** The values of {@link Packet#queue}. */
    static final int L = 0;

    static final int C = 1;

    /** Linux charges {@code memlimit} for a packet's whole buffer, typically about 2.3 kB for a full frame. */
    private static final int MEMORY_OVERHEAD_BYTES = 768;

    private static final Amount UNLIMITED = new Amount(Long.MAX_VALUE, Amount.Unit.PACKETS);

    final PacketFifo l4s = new PacketFifo();
    final PacketFifo classic = new PacketFifo();

    private final Amount sharedLimit;
    private final Amount l4sLimit;
    private final Amount classicLimit;
    private final long memoryLimitBytes;
    private final int mtuBytes;
    private final boolean countsOnlyPackets;

    Buffer(Settings settings, int mtuBytes) {
        sharedLimit = settings.get(DualQParameters.LIMIT);
        l4sLimit = settings.find(DualQParameters.LIMIT_L).orElse(UNLIMITED);
        classicLimit = settings.find(DualQParameters.LIMIT_C).orElse(UNLIMITED);
        memoryLimitBytes = settings.find(DualQParameters.MEMLIMIT).orElse(Long.MAX_VALUE);
        this.mtuBytes = mtuBytes;
        countsOnlyPackets = sharedLimit.unit() == Amount.Unit.PACKETS
                && !settings.isGiven(DualQParameters.LIMIT_L)
                && !settings.isGiven(DualQParameters.LIMIT_C)
                && memoryLimitBytes == Long.MAX_VALUE;
    }

    PacketFifo queue(int index) {
        return index == L ? l4s : classic;
    }

    int packets() {
        return l4s.packets() + classic.packets();
    }

    long bytes() {
        return l4s.bytes() + classic.bytes();
    }

    /** Whether a classified packet fits. */
    boolean hasRoom(Packet packet, long nowNanos) {
        return countsOnlyPackets ? packets() < sharedLimit.value() : isUnderEveryLimit(packet, nowNanos);
    }

    private boolean isUnderEveryLimit(Packet packet, long nowNanos) {
        PacketFifo own = queue(packet.queue);
        long longestNanos = Math.max(l4s.headDelayNanos(nowNanos), classic.headDelayNanos(nowNanos));
        return isUnder(sharedLimit, packets(), bytes(), longestNanos)
                && isUnder(
                        packet.queue == L ? l4sLimit : classicLimit,
                        own.packets(),
                        own.bytes(),
                        own.headDelayNanos(nowNanos))
                && bytes() + packet.linkBytes + (packets() + 1L) * MEMORY_OVERHEAD_BYTES <= memoryLimitBytes;
    }

    /** A limit in bytes asks for an MTU of room, so that small packets are not favoured (RFC 9332 Figure 3). */
    private boolean isUnder(Amount limit, int packets, long bytes, long delayNanos) {
        if (limit.unit() == Amount.Unit.PACKETS) {
            return packets < limit.value();
        }
        return limit.unit() == Amount.Unit.BYTES ? bytes + mtuBytes <= limit.value() : delayNanos < limit.value();
    }
}
