package dev.lowtide.path;

import dev.lowtide.packet.Packet;

/** Something that a link does to each packet before or after its queue. */
@FunctionalInterface
public interface Stage {
    /** May change the packet, and returns false to have the link drop it. */
    boolean pass(Packet packet, long nowNanos);
}
