package dev.lowtide.capture.audit;

import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/** One direction of a TCP connection: its data, and the ACKs that answer it. */
final class TcpTrack {
    /** The largest payload of a jumbo frame; anything larger is offload. */
    private static final int MAX_SEGMENT_BYTES = 8960;

    private static final int USUAL_SEGMENT_BYTES = 1460;

    /** A receiver that has not seen CWR after this many rounds of ECE is being ignored. */
    private static final int IGNORED_ECHO_ROUNDS = 16;

    private final Flow flow;
    final RoundTripTimer timer = new RoundTripTimer();
    final MarkLedger ledger = new MarkLedger();
    final CounterFeedback counters;
    private final RecentSequence recent = new RecentSequence();

    private boolean sent;
    private int nextSequence;
    private boolean previousWasFull;
    private long previousNanos;
    private int largestPayloadBytes;
    private int allowedSegmentBytes = MAX_SEGMENT_BYTES;

    private boolean acked;
    private int highestAck;
    private int highestCovered;
    private int ackTimestamp;

    /** Segments that duplicate ACKs reported, and which the cumulative ACK has yet to pass. */
    private int reportedAhead;

    private boolean echoing;
    private long echoStartNanos;
    private long latestRttNanos;
    private long ackedBytes;
    private long capableBytes;
    private long plainBytes;
    private long resentPlainBytes;

    TcpTrack(Flow flow, boolean joinedLate) {
        this.flow = flow;
        counters = new CounterFeedback(joinedLate);
    }

    void onPeerSyn(TcpHeader syn) {
        if (syn.maxSegmentBytes > 0) {
            allowedSegmentBytes = syn.maxSegmentBytes;
        }
    }

    private int segmentBytes() {
        return Math.min(allowedSegmentBytes, largestPayloadBytes == 0 ? USUAL_SEGMENT_BYTES : largestPayloadBytes);
    }

    void onSegment(Packet packet, Ecn ecn, long nowNanos) {
        TcpHeader tcp = packet.tcp;
        int payloadBytes = packet.payloadBytes;
        int end = tcp.sequence + payloadBytes + (tcp.has(TcpHeader.SYN) ? 1 : 0);
        if (tcp.has(TcpHeader.CWR)) {
            echoStartNanos = nowNanos;
        }
        if (end == tcp.sequence) {
            return;
        }
        largestPayloadBytes = Math.max(largestPayloadBytes, payloadBytes);
        boolean full = payloadBytes >= segmentBytes() - TcpHeader.MAX_OPTION_BYTES && payloadBytes > 500;
        if (tcp.hasTimestamp && !tcp.has(TcpHeader.SYN)) {
            timer.onEcho(tcp.timestampEcho, full && previousWasFull, nowNanos - previousNanos, nowNanos);
        }
        previousWasFull = full;
        previousNanos = nowNanos;
        recent.advance(sent ? nextSequence : tcp.sequence, nowNanos);
        if (!sent || end - nextSequence > 0) {
            sent = true;
            nextSequence = end;
            timer.onNewData(end, nowNanos);
            capableBytes += ecn.isCapable() ? payloadBytes : 0;
            plainBytes += ecn.isCapable() ? 0 : payloadBytes;
            if (ecn == Ecn.CE && payloadBytes > 0) {
                ledger.onMarkedData(end);
            }
        } else if (recent.isTooRecentToResend(end)) {
            flow.onReordered();
        } else if (payloadBytes != 1 || end != highestAck) { // else a keep-alive
            if (!acked || end - highestCovered > 0) {
                timer.onAmbiguousData();
            }
            resentPlainBytes += ecn.isCapable() ? 0 : payloadBytes;
            flow.onLoss(Math.max(1, segmentsIn(payloadBytes)), nowNanos);
        }
    }

    /** Takes the peer's segment. The flags of a handshake segment are no count. */
    void onAck(Packet packet, boolean handshake, TcpTrack peer, AckSample sample) {
        TcpHeader ack = packet.tcp;
        int advance = acked ? ack.acknowledgment - highestAck : 0;
        if (advance < 0 || (acked && advance == 0 && ack.hasTimestamp && ack.timestamp - ackTimestamp < 0)) {
            return; // overtaken by a later ACK
        }
        int covered = !acked || ack.acknowledgment - highestCovered > 0 ? ack.acknowledgment : highestCovered;
        for (int block = 0; block < ack.sackBlocks(); block++) {
            covered = ack.sackEnd(block) - covered > 0 ? ack.sackEnd(block) : covered;
        }
        sample.deliveredPackets = delivered(packet, advance, acked ? covered - highestCovered : 0);
        sample.deliveredBytes =
                Math.min((long) sample.deliveredPackets * segmentBytes(), advance > 0 ? advance : Long.MAX_VALUE);
        acked = true;
        highestAck = ack.acknowledgment;
        highestCovered = covered;
        ackTimestamp = ack.timestamp;
        ackedBytes += advance;
        sample.rttNanos = timer.onAck(ack, covered, peer.timer, sample.nowNanos);
        if (sample.rttNanos > 0) {
            latestRttNanos = sample.rttNanos;
            recent.onRoundTrip(sample.rttNanos);
        }
        if (!handshake) {
            ledger.onAck(ack.acknowledgment, ack.has(TcpHeader.ECE));
            sample.markedPackets = marks(ack, sample.deliveredPackets, sample.nowNanos);
            if (largestPayloadBytes > 0) {
                flow.dynamics(sample.nowNanos).onFeedback(sample);
            }
        }
    }

    private int delivered(Packet ack, int advanceBytes, int newlyCoveredBytes) {
        int segments = segmentsIn(advanceBytes);
        int repeated = Math.min(reportedAhead, Math.max(0, segments - 1));
        reportedAhead -= repeated;
        if (advanceBytes > 0) {
            reportedAhead = ack.tcp.sackBlocks() == 0 ? 0 : reportedAhead;
            return segments - repeated;
        }
        boolean duplicate = ack.payloadBytes == 0 && sent && nextSequence - highestAck > 0 && ack.tcp.sackBlocks() > 0;
        int ahead = duplicate ? Math.max(1, segmentsIn(newlyCoveredBytes)) : 0;
        reportedAhead = Math.min(1 << 24, reportedAhead + ahead);
        return ahead;
    }

    private int segmentsIn(int bytes) {
        return bytes <= 0 ? 0 : 1 + (bytes - 1) / segmentBytes();
    }

    private int marks(TcpHeader ack, int segments, long nowNanos) {
        FeedbackKind kind = flow.feedback();
        if (kind == FeedbackKind.RFC3168) {
            return echoedMarks(ack, nowNanos);
        }
        if (!kind.counts()) {
            return 0;
        }
        long ceBytesBefore = counters.ceBytes();
        int marks = kind == FeedbackKind.RE_ECN
                ? counters.onEchoAck(ack, segments)
                : counters.onAccurateAck(ack, segments, segmentBytes());
        flow.onMarksFedBack(marks);
        if (kind == FeedbackKind.ACCECN && counters.hasBytes()) {
            flow.onCeBytesFedBack(counters.ceBytes() - ceBytesBefore);
            checkArrival(ack);
        }
        return marks;
    }

    /** One mark for each run of ECE, which is all that RFC 3168 says. */
    private int echoedMarks(TcpHeader ack, long nowNanos) {
        boolean began = ack.has(TcpHeader.ECE) && !echoing;
        echoing = ack.has(TcpHeader.ECE);
        if (began) {
            echoStartNanos = nowNanos;
        }
        long patienceNanos = Math.max(1_000_000_000, IGNORED_ECHO_ROUNDS * latestRttNanos);
        if (echoing
                && latestRttNanos > 0
                && nowNanos - echoStartNanos > patienceNanos
                && ++flow.unansweredEchoes > 64) {
            flow.ignoresEchoes = true;
        }
        return began ? 1 : 0;
    }

    /** Data that left ECN-capable, and that the receiver's counters leave out, arrived as Not-ECT. */
    private void checkArrival(TcpHeader ack) {
        Ecn codepoint = flow.ecn().of(Ecn.ECT1) > flow.ecn().of(Ecn.ECT0) ? Ecn.ECT1 : Ecn.ECT0;
        long dueBytes = Math.min(capableBytes, ackedBytes - plainBytes) - resentPlainBytes;
        if (dueBytes <= 8L * segmentBytes()) {
            flow.arrivesBleached = false;
        } else if (counters.capableBytes() >= 0
                && ((codepoint == Ecn.ECT1 ? ack.ect1Bytes : ack.ect0Bytes) != TcpHeader.ABSENT
                        || counters.capableBytes() == 0)) {
            flow.arrivesBleached = 10 * counters.capableBytes() < dueBytes;
        }
    }

    /** Whether it sent a good deal of data, none of it ECN-capable. */
    boolean sendsOnlyNotEct() {
        return capableBytes == 0 && plainBytes > 8L * segmentBytes();
    }
}
