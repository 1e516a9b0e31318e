package dev.lowtide.tcp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** The receiving half of a connection: puts data in order, and decides when to acknowledge (RFC 5681 §4.2). */
final class Receiver {
    /** Linux's shortest delay of an ACK. */
    private static final long ACK_DELAY_NANOS = 40_000_000;

    /** As in Linux, the first segments are each acknowledged at once, which speeds up slow start. */
    private static final int QUICK_ACKS = 16;

    private static final long NONE = Long.MAX_VALUE;

    private final SequenceSpace theirs;
    private final boolean sack;
    private final int shift;
    private final int leastWindowBytes;
    private final int capacity;
    private final @Nullable ByteRing bytes;

    /** Made for the first hole. */
    private @Nullable Reassembly reassembly;

    private boolean hasHoles;

    /** RCV.NXT as an offset, without the FIN. */
    private long inOrder;

    private long consumed;
    private long finOffset = NONE;
    private long lastAckSent;
    private long announcedEdge;
    private long duplicateStart;
    private long duplicateEnd = NONE;
    private int unacknowledgedSegments;
    private int quickAcksLeft = QUICK_ACKS;
    private boolean ackDue;
    private long ackDeadlineNanos = Endpoint.NEVER;

    Receiver(TcpConfig config, Agreement agreed) {
        theirs = agreed.theirs();
        sack = agreed.sack();
        shift = agreed.receiveShift();
        capacity = config.bufferBytes();
        leastWindowBytes = Math.min(capacity / 2, agreed.segmentBytes());
        bytes = config.carriesPayload() ? new ByteRing(capacity) : null;
    }

    long inOrderBytes() {
        return inOrder;
    }

    boolean isFinished() {
        return inOrder == finOffset;
    }

    boolean isDrained() {
        return consumed == finOffset;
    }

    /** RCV.NXT. */
    long expected() {
        return isFinished() ? inOrder + 1 : inOrder;
    }

    /** The offset after the last that fits in the buffer. */
    long edge() {
        return consumed + capacity;
    }

    long lastAckSent() {
        return lastAckSent;
    }

    boolean isAckDue() {
        return ackDue;
    }

    boolean holdsUnacknowledgedData() {
        return unacknowledgedSegments > 0;
    }

    /** Whether the next ACK has blocks to carry, for which a full segment has no room. */
    boolean hasSacks() {
        return sack && (duplicateEnd != NONE || hasHoles);
    }

    long deadlineNanos() {
        return ackDeadlineNanos;
    }

    void ackNow() {
        ackDue = true;
    }

    void onDeadline(long nowNanos) {
        if (nowNanos >= ackDeadlineNanos) {
            ackDeadlineNanos = Endpoint.NEVER;
            ackDue = true;
        }
    }

    /** Whether the peer has sent no FIN so far. */
    boolean isOpen() {
        return finOffset == NONE;
    }

    /** Whether a segment that went now would tell the peer nothing new, and change nothing here. */
    boolean isSettled() {
        return !ackDue
                && unacknowledgedSegments == 0
                && !hasHoles
                && duplicateEnd == NONE
                && lastAckSent == inOrder
                && announcedEdge == inOrder + ((long) windowField() << shift);
    }

    /** {@link #onSegment} for data without a FIN, while the stream is open. */
    void onData(Packet packet, long start, long nowNanos) {
        if (start == inOrder && !hasHoles && bytes == null && packet.payloadBytes <= capacity) {
            inOrder = start + packet.payloadBytes;
            consumed = inOrder;
            planAck(nowNanos);
        } else {
            onSegment(packet, start, nowNanos);
        }
    }

    /** Takes the payload and FIN of a segment that starts at an offset no further than the edge. */
    void onSegment(Packet packet, long start, long nowNanos) {
        long end = start + packet.payloadBytes;
        long from = Math.max(start, inOrder);
        long to = Math.min(end, Math.min(edge(), finOffset));
        if (packet.tcp.has(TcpHeader.FIN)) {
            ackDue = true;
            if (finOffset == NONE && to == end && end >= inOrder) {
                finOffset = end;
            }
            if (finOffset == end && start > inOrder) {
                // A FIN beyond a hole is SACKed like data, which lets the sender find the hole without a timeout.
                addBeyondHole(end, end + 1);
            }
        }
        if (start < inOrder) {
            reportDuplicate(start, Math.min(end, inOrder));
        }
        ackDue |= to < end;
        if (from >= to) {
            return;
        }
        if (bytes != null) {
            bytes.write(from, packet.payload(), (int) (from - start), (int) (to - from));
        }
        if (from > inOrder) {
            if (reassembly().covers(from, to)) {
                reportDuplicate(from, to);
            }
            addBeyondHole(from, to);
            ackDue = true;
        } else if (!hasHoles) {
            inOrder = to;
        } else {
            inOrder = Math.min(reassembly().advance(to), finOffset);
            hasHoles = !reassembly().isEmpty();
            ackDue = true;
        }
        if (bytes == null) {
            consumed = inOrder;
        }
        planAck(nowNanos);
    }

    private void addBeyondHole(long from, long to) {
        reassembly().add(from, to);
        hasHoles = true;
    }

    private Reassembly reassembly() {
        if (reassembly == null) {
            reassembly = new Reassembly();
        }
        return reassembly;
    }

    private void planAck(long nowNanos) {
        if (++unacknowledgedSegments >= 2 || quickAcksLeft > 0) {
            ackDue = true;
            quickAcksLeft = Math.max(0, quickAcksLeft - 1);
        } else {
            ackDeadlineNanos = nowNanos + ACK_DELAY_NANOS;
        }
    }

    /** Notes data that arrived twice, for a D-SACK block (RFC 2883). */
    void reportDuplicate(long from, long to) {
        ackDue = true;
        if (from < to) {
            duplicateStart = from;
            duplicateEnd = to;
        }
    }

    int read(byte[] into, int start, int length) {
        int taken = (int) Math.min(length, inOrder - consumed);
        if (bytes != null) {
            bytes.read(consumed, into, start, taken);
        }
        consumed += taken;
        // The peer hears of the new room once that doubles what it believes there is.
        ackDue |= taken > 0 && !isFinished() && windowBytes() > 2 * Math.max(0, announcedEdge - inOrder);
        return taken;
    }

    /** Writes the acknowledgment, the window, and as many SACK blocks as keep the options within a length. */
    void acknowledge(TcpHeader out, int maxOptionBytes) {
        lastAckSent = expected();
        out.acknowledgment = theirs.sequence(lastAckSent);
        out.window = windowField();
        announcedEdge = inOrder + ((long) out.window << shift);
        if (hasSacks()) {
            writeSacks(out, Math.min((maxOptionBytes - out.optionBytes() - 2) / 8, TcpHeader.MAX_SACK_BLOCKS));
        }
        duplicateEnd = NONE;
        unacknowledgedSegments = 0;
        ackDue = false;
        ackDeadlineNanos = Endpoint.NEVER;
    }

    int windowField() {
        return (int) (windowBytes() >> shift);
    }

    private void writeSacks(TcpHeader out, int blocks) {
        if (duplicateEnd != NONE && blocks > 0) {
            out.addSack(theirs.sequence(duplicateStart), theirs.sequence(duplicateEnd));
        }
        if (hasHoles) {
            reassembly().report(out, theirs, blocks);
        }
    }

    /** Room too small to be worth a segment is not announced (RFC 9293 §3.8.6.2.2). */
    private long windowBytes() {
        long room = Math.min(edge() - inOrder, 0xffffL << shift);
        return room < leastWindowBytes ? Math.max(0, Math.min(room, announcedEdge - inOrder)) : room;
    }
}
