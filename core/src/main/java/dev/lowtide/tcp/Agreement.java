package dev.lowtide.tcp;

import dev.lowtide.packet.TcpHeader;

/**
 * What the handshake settled.
 *
 * @param ours the numbering of what we send
 * @param theirs the numbering of what we receive
 * @param segmentBytes the payload of a full segment, after the options that every segment has
 * @param sack whether both ends use SACK
 * @param sendShift the scale of the peer's windows
 * @param receiveShift the scale of our windows
 * @param timestamps the timestamp state, which may be off
 * @param feedback the ECN feedback in force
 */
record Agreement(
        SequenceSpace ours,
        SequenceSpace theirs,
        int segmentBytes,
        boolean sack,
        int sendShift,
        int receiveShift,
        Timestamps timestamps,
        EcnFeedback feedback) {
    /** The room for options in a segment with so much payload. */
    int maxOptionBytes(int payloadBytes) {
        int always = timestamps.enabled() ? Timestamps.OPTION_BYTES : 0;
        return Math.min(TcpHeader.MAX_OPTION_BYTES, (always + segmentBytes - payloadBytes) & ~3);
    }
}
