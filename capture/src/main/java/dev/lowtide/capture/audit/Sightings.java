package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.Dissector;
import dev.lowtide.packet.Packet;

/** Notices a TCP segment that was captured twice, as on a bridge or a router, which would pass for a retransmission. */
final class Sightings {
    private static final int SLOTS = 1 << 14;
    private static final long PATIENCE_NANOS = 1_000_000_000;

    private final long[] fingerprints = new long[SLOTS];
    private final long[] times = new long[SLOTS];
    private final int[] places = new int[SLOTS];

    /** A real retransmission has another IPv4 identification; without one, only another interface or tunnel tells. */
    boolean isRepeat(Dissector frame, int interfaceId, long nowNanos) {
        Packet packet = frame.innermost();
        long fingerprint = packet.flow.hash(
                Fingerprint.ofSegment(packet.tcp) + ((long) frame.identification() << 32) + packet.payloadBytes);
        int slot = (int) fingerprint & (SLOTS - 1);
        int place = 8 * interfaceId + frame.depth();
        if (fingerprints[slot] == fingerprint
                && Math.abs(nowNanos - times[slot]) < PATIENCE_NANOS
                && (places[slot] != place || frame.identification() != 0)) {
            return true;
        }
        fingerprints[slot] = fingerprint;
        times[slot] = nowNanos;
        places[slot] = place;
        return false;
    }
}
