package dev.lowtide.path;

import dev.lowtide.event.Event;
import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.Counter;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/**
 * Thins one flow's ACKs, as cable modems and Wi-Fi stations do (RFC 3449 §5.2.1): a plain ACK is held for a time, and
 * a later one takes its place. It does not understand Accurate ECN, so the ACE counter can wrap unseen.
 */
public final class AckThinner extends Event implements PacketSink {
    private static final int NEVER_THINNED = TcpHeader.SYN | TcpHeader.FIN | TcpHeader.RST;

    private final EventQueue events;
    private final long holdNanos;
    private final Counter thinned;
    private final PacketFate fate;
    private final PacketSink next;
    private @Nullable Packet held;
    private long releaseNanos;

    public AckThinner(EventQueue events, long holdNanos, Counter thinned, PacketFate fate, PacketSink next) {
        this.events = events;
        this.holdNanos = holdNanos;
        this.thinned = thinned;
        this.fate = fate;
        this.next = next;
    }

    public int packetsHeld() {
        return held == null ? 0 : 1;
    }

    @Override
    public void accept(Packet packet, long nowNanos) {
        boolean plain = packet.flow.protocol() == FlowKey.TCP
                && packet.payloadBytes == 0
                && !packet.tcp.has(NEVER_THINNED)
                && packet.tcp.sackBlocks() == 0;
        if (plain
                && held != null
                && held.flow.equals(packet.flow)
                && packet.tcp.acknowledgment - held.tcp.acknowledgment > 0) {
            thinned.add(1);
            fate.onDrop(held);
            held = packet;
            return;
        }
        release(nowNanos);
        if (plain) {
            held = packet;
            releaseNanos = nowNanos + holdNanos;
            events.schedule(this, releaseNanos);
        } else {
            next.accept(packet, nowNanos);
        }
    }

    @Override
    protected void fire(long nowNanos) {
        if (nowNanos < releaseNanos) {
            events.schedule(this, releaseNanos);
        } else {
            release(nowNanos);
        }
    }

    private void release(long nowNanos) {
        Packet packet = held;
        if (packet != null) {
            held = null;
            next.accept(packet, nowNanos);
        }
    }
}
