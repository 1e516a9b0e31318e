package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.cc.classic.Reno;
import dev.lowtide.packet.Ecn;

/**
 * Prague while the feedback is accurate, and Reno otherwise, so that ECT(1) is never sent without it (RFC 9331 §4.2
 * and §4.3 item 1).
 */
final class PragueOrReno implements CongestionControl {
    private CongestionControl active;
    private int segmentBytes;
    private long rttNanos;

    PragueOrReno(Prague prague) {
        active = prague;
    }

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        this.segmentBytes = segmentBytes;
        this.rttNanos = rttNanos;
        if (feedback != Feedback.ACCURATE) {
            active = new Reno(true);
        }
        active.start(nowNanos, segmentBytes, rttNanos, feedback);
    }

    @Override
    public void limitInitialWindow(int segments) {
        active.limitInitialWindow(segments);
    }

    @Override
    public void onEcnFailure() {
        if (active instanceof Prague prague) {
            Reno reno = new Reno(true);
            reno.start(0, segmentBytes, rttNanos, Feedback.NONE);
            reno.continueFrom(prague.windowPackets(), prague.inSlowStart());
            active = reno;
        }
        active.onEcnFailure();
    }

    @Override
    public void onAck(AckSample ack) {
        active.onAck(ack);
    }

    @Override
    public void onLoss(long nowNanos, long sentNanos) {
        active.onLoss(nowNanos, sentNanos);
    }

    @Override
    public void onTimeout(long nowNanos, boolean repeated) {
        active.onTimeout(nowNanos, repeated);
    }

    @Override
    public void onSpuriousLoss() {
        active.onSpuriousLoss();
    }

    @Override
    public void onIdle(long idleNanos, long timeouts) {
        active.onIdle(idleNanos, timeouts);
    }

    @Override
    public long windowBytes() {
        return active.windowBytes();
    }

    @Override
    public long pacingBitsPerSecond() {
        return active.pacingBitsPerSecond();
    }

    @Override
    public int burstPackets() {
        return active.burstPackets();
    }

    @Override
    public Ecn codepoint() {
        return active.codepoint();
    }

    @Override
    public boolean spreadsDecrease() {
        return active.spreadsDecrease();
    }

    @Override
    public double classicFallback() {
        return active.classicFallback();
    }

    @Override
    public boolean marksControlPackets() {
        return active.marksControlPackets();
    }

    @Override
    public boolean auditsFeedback() {
        return active.auditsFeedback();
    }
}
