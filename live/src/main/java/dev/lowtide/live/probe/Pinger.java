package dev.lowtide.live.probe;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Ping;
import java.util.HashMap;
import java.util.Map;

/** Sends pings on one flow, and times their answers. */
final class Pinger {
    private final FlowKey flow;
    private final Map<Integer, Long> sentNanos = new HashMap<>();
    private int nextId;

    Pinger(FlowKey flow) {
        this.flow = flow;
    }

    /** Writes a ping, and returns its identifier. */
    int ask(Packet out, int upClass, int downClass, long nowNanos) {
        sentNanos.put(++nextId, nowNanos);
        Ping.ask(out, flow, upClass, nextId, downClass);
        return nextId;
    }

    /** The round trip without the responder's own time, or 0 unless this is the first answer to a ping of ours. */
    long rttNanos(Packet packet, long arrivalNanos) {
        Long sent = Ping.isAnswer(packet) ? sentNanos.remove(Ping.id(packet)) : null;
        if (sent == null) {
            return 0;
        }
        long elapsedNanos = Math.max(1, arrivalNanos - sent);
        long heldNanos = Ping.heldNanos(packet);
        return heldNanos >= 0 && heldNanos < elapsedNanos ? elapsedNanos - heldNanos : elapsedNanos;
    }
}
