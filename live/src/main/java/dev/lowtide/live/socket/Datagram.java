package dev.lowtide.live.socket;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A datagram to send or to receive into. It is meant to be reused, and serves one thread at a time. */
public final class Datagram {
    private final ByteBuffer payload;
    private @Nullable InetSocketAddress peer;
    private Ecn ecn = Ecn.NOT_ECT;
    private int dscp;
    private long arrivalNanos;
    private boolean truncated;

    /** The flow that it arrived on, so that an answer in it leaves from the address that was asked. */
    FlowKey arrivedOn = FlowKey.NONE;

    /** Sending takes the buffer's remaining bytes and leaves it as it is. Receiving clears, fills and flips it. */
    public Datagram(ByteBuffer payload) {
        this.payload = Objects.requireNonNull(payload);
    }

    /** The buffer itself, not a copy. */
    public ByteBuffer payload() {
        return payload;
    }

    /** Where it came from or is to go; null until it is set or received. */
    public @Nullable InetSocketAddress peer() {
        return peer;
    }

    /** Sets where it is to go. A connected socket does not look at this. */
    public Datagram peer(InetSocketAddress address) {
        peer = Objects.requireNonNull(address);
        arrivedOn = FlowKey.NONE;
        return this;
    }

    /** The ECN field that it arrived with or is to leave with. */
    public Ecn ecn() {
        return ecn;
    }

    /** Sets the ECN field, which is Not-ECT at first. ECT(1) is only for traffic under an L4S congestion control. */
    public Datagram ecn(Ecn codepoint) {
        ecn = Objects.requireNonNull(codepoint);
        return this;
    }

    /** The Diffserv codepoint that it arrived with or is to leave with. */
    public int dscp() {
        return dscp;
    }

    /** Sets the Diffserv codepoint, from 0 to 63. */
    public Datagram dscp(int codepoint) {
        if (codepoint < 0 || codepoint > 63) {
            throw new IllegalArgumentException("a DSCP is from 0 to 63, not " + codepoint);
        }
        dscp = codepoint;
        return this;
    }

    /** When the kernel received it, on the clock of {@link System#nanoTime}. */
    public long arrivalNanos() {
        return arrivalNanos;
    }

    /** Whether it was longer than the buffer, which then holds its beginning. */
    public boolean isTruncated() {
        return truncated;
    }

    void fill(Packet packet, InetSocketAddress from, long nanos) {
        truncated = packet.payloadBytes > payload.capacity();
        payload.clear()
                .put(packet.payload(), 0, Math.min(packet.payloadBytes, payload.capacity()))
                .flip();
        peer = from;
        arrivedOn = packet.flow;
        ecn = packet.ecn;
        dscp = packet.dscp;
        arrivalNanos = nanos;
    }
}
