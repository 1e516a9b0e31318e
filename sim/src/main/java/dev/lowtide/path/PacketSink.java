package dev.lowtide.path;

import dev.lowtide.packet.Packet;

/** Takes over packets. */
@FunctionalInterface
public interface PacketSink {
    void accept(Packet packet, long nowNanos);

    /** Reads what taking these packets will need, to bring it into the processor's cache. The result means nothing. */
    default int readAhead(Packet[] packets, int from, int to) {
        return 0;
    }
}
