package dev.lowtide.tcp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** A reset that waits to be sent (RFC 9293 §3.5.2). */
public final class Reset {
    private @Nullable FlowKey flow;
    private int sequence;
    private int acknowledgment;
    private int flags;

    /** No reset is waiting. */
    public Reset() {}

    /** Prepares the answer to a segment that belongs to no connection. A reset is never answered. */
    public void answer(Packet stray) {
        TcpHeader header = stray.tcp;
        if (header.has(TcpHeader.RST)) {
            return;
        }
        abort(stray.flow.reversed(), header.has(TcpHeader.ACK) ? header.acknowledgment : 0);
        if (!header.has(TcpHeader.ACK)) {
            flags |= TcpHeader.ACK;
            acknowledgment = header.sequence
                    + stray.payloadBytes
                    + Integer.bitCount(header.flags & (TcpHeader.SYN | TcpHeader.FIN));
        }
    }

    void abort(FlowKey connection, int nextSequence) {
        flow = connection;
        sequence = nextSequence;
        acknowledgment = 0;
        flags = TcpHeader.RST;
    }

    /** Writes the waiting reset, or returns false if there is none. */
    public boolean poll(Packet out) {
        if (flow == null) {
            return false;
        }
        Segments.clear(out, flow, 0);
        out.ecn = Ecn.NOT_ECT;
        out.tcp.flags = flags;
        out.tcp.sequence = sequence;
        out.tcp.acknowledgment = acknowledgment;
        out.tcp.window = 0;
        out.ipBytes = flow.ipHeaderBytes() + out.tcp.bytes();
        flow = null;
        return true;
    }
}
