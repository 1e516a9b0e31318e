package dev.lowtide.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import org.jspecify.annotations.Nullable;

/** Writes and repeats the SYN or SYN/ACK, and settles the options (RFC 9293 §3.5). */
final class Handshake {
    private static final int DEFAULT_SEGMENT_BYTES = 536;

    /** Leaves room for data beside the options, whatever the peer announces. */
    private static final int MIN_SEGMENT_BYTES = 88;

    private static final int MAX_WINDOW_SHIFT = 14;

    private final TcpConfig config;
    private final SequenceSpace ours;
    private final Timestamps timestamps;
    private final EcnNegotiation ecn;
    private final CongestionControl control;
    private final int receiveShift;

    private boolean due;
    private int tries;
    private int timeouts;
    private long sentNanos;
    private long deadlineNanos = Endpoint.NEVER;
    private boolean peerScales;
    private int peerSynFlags;
    private @Nullable Ecn synAckCodepoint = Ecn.NOT_ECT;

    Handshake(TcpConfig config, int initialSequence, CongestionControl control, SeededRandom random) {
        this.config = config;
        this.control = control;
        ours = new SequenceSpace(initialSequence);
        timestamps = new Timestamps((int) random.nextLong());
        ecn = new EcnNegotiation(config, random, control.auditsFeedback());
        receiveShift =
                Math.max(0, Math.min(Integer.numberOfTrailingZeros(config.bufferBytes()) - 15, MAX_WINDOW_SHIFT));
    }

    int timeouts() {
        return timeouts;
    }

    long deadlineNanos() {
        return deadlineNanos;
    }

    /** Null if copies of the SYN/ACK differed, since any may be the one that is answered. */
    @Nullable
    Ecn synAckCodepoint() {
        return synAckCodepoint;
    }

    /** Whether the segment acknowledges our SYN and nothing more. */
    boolean isAcknowledgedBy(TcpHeader header) {
        return header.acknowledgment == ours.sequence(0);
    }

    boolean isContradictedBy(TcpHeader syn) {
        return ecn.contradicts(peerSynFlags, syn.ace());
    }

    /** The round trip that the answering segment shows, or 0 if a repeat made it ambiguous. */
    long rttNanos(TcpHeader answer, long nowNanos) {
        return tries == 1 ? nowNanos - sentNanos : timestamps.echoedRttNanos(answer, nowNanos);
    }

    void sendNow() {
        due = true;
    }

    void onDeadline(long nowNanos) {
        if (nowNanos >= deadlineNanos) {
            deadlineNanos = Endpoint.NEVER;
            timeouts++;
            due = true;
        }
    }

    /** Settles everything from the peer's SYN or SYN/ACK. */
    Agreement agree(Packet syn, long nowNanos) {
        TcpHeader header = syn.tcp;
        timestamps.negotiate(header, nowNanos);
        peerScales = header.windowScale != TcpHeader.ABSENT;
        peerSynFlags = header.ace();
        int announced = header.maxSegmentBytes == TcpHeader.ABSENT ? DEFAULT_SEGMENT_BYTES : header.maxSegmentBytes;
        int segmentBytes = Math.max(Math.min(announced, maxSegmentBytes(syn.flow)), MIN_SEGMENT_BYTES)
                - (timestamps.enabled() ? Timestamps.OPTION_BYTES : 0)
                - (config.feedback().isReEcn() && !syn.flow.source().isIpv4() ? Packet.RE_OPTION_BYTES : 0);
        EcnFeedback feedback;
        if (header.has(TcpHeader.ACK)) {
            feedback = ecn.readSynAck(syn, segmentBytes, tries);
            feedback.onSynAck(syn);
        } else {
            feedback = ecn.answerSyn(syn, segmentBytes);
            feedback.onSyn(syn);
            tries = 0;
            deadlineNanos = Endpoint.NEVER;
        }
        return new Agreement(
                ours,
                new SequenceSpace(header.sequence),
                segmentBytes,
                header.sackPermitted,
                peerScales ? Math.min(header.windowScale, MAX_WINDOW_SHIFT) : 0,
                peerScales ? receiveShift : 0,
                timestamps,
                feedback);
    }

    /** Fills a packet with the SYN, or with the SYN/ACK once there is an agreement, if that is due. */
    boolean poll(Packet out, FlowKey flow, @Nullable Agreement agreed, long nowNanos) {
        if (!due) {
            return false;
        }
        Segments.clear(out, flow, config.dscp());
        out.ecn = Ecn.NOT_ECT;
        write(out, agreed, nowNanos);
        out.ipBytes = out.ipHeaderBytes() + out.tcp.bytes();
        return true;
    }

    private void write(Packet out, @Nullable Agreement agreed, long nowNanos) {
        TcpHeader header = out.tcp;
        header.flags = agreed == null ? TcpHeader.SYN : TcpHeader.SYN | TcpHeader.ACK;
        header.sequence = ours.initialSequence();
        header.acknowledgment = agreed == null ? 0 : agreed.theirs().sequence(0);
        header.window = Math.min(config.bufferBytes(), 0xffff);
        header.maxSegmentBytes = maxSegmentBytes(out.flow);
        header.windowScale = agreed == null || peerScales ? receiveShift : TcpHeader.ABSENT;
        header.sackPermitted = agreed == null || agreed.sack();
        timestamps.stamp(header, nowNanos);
        if (agreed == null) {
            ecn.stampSyn(out, tries);
        } else {
            // One lost SYN/ACK draws two more, by the peer's timer and by ours; that is one failure, not two.
            agreed.feedback().stampSynAck(out, Math.min(tries, Math.max(timeouts, 1)));
            if (agreed.feedback().allowsEctOnControl()
                    && agreed.feedback().fault() == null
                    && control.marksControlPackets()) {
                out.ecn = control.codepoint();
            }
            synAckCodepoint = tries == 0 || synAckCodepoint == out.ecn ? out.ecn : null;
        }
        due = false;
        tries++;
        sentNanos = nowNanos;
        if (deadlineNanos == Endpoint.NEVER) {
            deadlineNanos = nowNanos + RttEstimator.backedOff(RttEstimator.INITIAL_TIMEOUT_NANOS, timeouts);
        }
    }

    private int maxSegmentBytes(FlowKey flow) {
        return config.mtuBytes() - flow.ipHeaderBytes() - 20;
    }
}
