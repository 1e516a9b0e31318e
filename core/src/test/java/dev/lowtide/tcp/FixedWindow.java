package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;

/** A control that sends ECT(1), ignores marks, and counts what it is told. */
final class FixedWindow implements CongestionControl {
    long markedPackets;
    long markedBytes;
    long bitsPerSecond;
    int burstPackets = 1;
    boolean audits;
    int segmentsAfterLoss;
    private int segments;
    private int segmentBytes;

    FixedWindow(int segments) {
        this.segments = segments;
        segmentsAfterLoss = segments;
    }

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        this.segmentBytes = segmentBytes;
    }

    @Override
    public void onAck(AckSample ack) {
        markedPackets += ack.markedPackets;
        markedBytes += ack.markedBytes;
    }

    @Override
    public void onLoss(long nowNanos, long sentNanos) {
        segments = segmentsAfterLoss;
    }

    @Override
    public void onTimeout(long nowNanos, boolean repeated) {}

    @Override
    public void onSpuriousLoss() {}

    @Override
    public void onIdle(long idleNanos, long timeouts) {}

    @Override
    public void onEcnFailure() {}

    @Override
    public long windowBytes() {
        return (long) segments * segmentBytes;
    }

    @Override
    public long pacingBitsPerSecond() {
        return bitsPerSecond;
    }

    @Override
    public int burstPackets() {
        return burstPackets;
    }

    @Override
    public Ecn codepoint() {
        return Ecn.ECT1;
    }

    @Override
    public boolean marksControlPackets() {
        return true;
    }

    @Override
    public boolean auditsFeedback() {
        return audits;
    }
}
