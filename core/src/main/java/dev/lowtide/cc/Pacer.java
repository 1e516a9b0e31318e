package dev.lowtide.cc;

/** Spaces a transport's packets at the rate that its congestion control asks for, in bursts of the size it allows. */
public final class Pacer {
    private double burstLengthNanos;
    private double lastGapNanos;
    private long readyNanos = Long.MIN_VALUE;
    private long burstNanos;
    private int burstLeft;
    private boolean heldBack;

    /** A pacer that lets the first packet go at once. */
    public Pacer() {}

    /** When the next burst may begin. */
    public long readyNanos() {
        return readyNanos;
    }

    /** Whether a packet may go now. Ask only when one is waiting, since a refusal counts as time that it waited. */
    public boolean allows(long nowNanos) {
        boolean allowed = nowNanos >= readyNanos || (burstLeft > 0 && nowNanos == burstNanos);
        heldBack |= !allowed;
        return allowed;
    }

    /** Counts a packet that was sent; a rate of 0 means no pacing. */
    public void onSend(int bytes, long bitsPerSecond, int burstPackets, long nowNanos) {
        if (bitsPerSecond == 0) {
            return;
        }
        if (nowNanos >= readyNanos) {
            // Real timers fire late, so as in Linux up to half a gap is made good. Idle time earns no credit.
            double lateNanos = nowNanos - burstNanos - burstLengthNanos;
            burstLengthNanos =
                    nowNanos == readyNanos ? -lateNanos : heldBack ? -Math.min(lateNanos, lastGapNanos / 2) : 0;
            lastGapNanos = 0;
            heldBack = false;
            burstNanos = nowNanos;
            burstLeft = burstPackets;
        }
        burstLeft--;
        double gapNanos = bytes * 8e9 / bitsPerSecond;
        lastGapNanos += gapNanos;
        burstLengthNanos += gapNanos;
        readyNanos = burstNanos + (long) Math.ceil(burstLengthNanos);
    }
}
