package dev.lowtide.tcp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/**
 * Header prediction (Jacobson, 1990). While data flows one way, nearly every segment is like the last, and most of
 * what {@link Connection} checks cannot have changed. A prediction takes just those segments, with exactly the effect
 * that they would have had there. The endpoint ends it before anything else may happen to the connection.
 */
abstract sealed class Prediction permits PredictedData, PredictedAcks {
    private static final int IGNORED_FLAGS = TcpHeader.PSH | TcpHeader.ECE | TcpHeader.CWR | TcpHeader.AE;

    final Timestamps timestamps;
    final EcnFeedback feedback;

    /** The sequence numbers of offset 0. */
    final int ourZero;

    final int theirZero;

    /** The window field that the peer keeps sending. */
    int peerWindow;

    private final FlowKey flow;
    private final int dscp;

    Prediction(Connection connection) {
        flow = connection.flow;
        dscp = connection.dscp;
        timestamps = connection.agreed.timestamps();
        feedback = connection.agreed.feedback();
        ourZero = connection.agreed.ours().sequence(0);
        theirZero = connection.agreed.theirs().sequence(0);
    }

    /** Takes the segment if it is as predicted; otherwise changes nothing and returns false. */
    abstract boolean receive(Packet packet, long nowNanos);

    /** As {@link Connection#poll}. */
    abstract boolean poll(Packet out, long nowNanos);

    abstract long deadlineNanos();

    /** Handles what is due if that is as predicted; otherwise changes nothing and returns false. */
    abstract boolean onDeadline(long nowNanos);

    /** Whether it still holds after the application has acted. */
    abstract boolean survives();

    /** Hands back what it has kept to itself. */
    void end() {}

    /** Whether the segment has only the flags and options that predicted ones have. */
    static boolean isPlain(TcpHeader header) {
        return (header.flags & ~IGNORED_FLAGS) == TcpHeader.ACK && header.sackBlocks() == 0;
    }

    /** Whether it is plain, fresh and repeats the window. */
    final boolean fits(TcpHeader header, long nowNanos) {
        return header.window == peerWindow && isPlain(header) && !timestamps.isStale(header, nowNanos);
    }

    /** Writes what all outgoing segments share. */
    final void address(Packet out, Ecn ecn) {
        Segments.clear(out, flow, dscp);
        out.ecn = ecn;
        out.tcp.flags = TcpHeader.ACK;
    }
}
