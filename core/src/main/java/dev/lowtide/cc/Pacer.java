package dev.lowtide.cc;

/** Spaces a transport's packets at the rate that its congestion control asks for, in bursts of the size it allows. */
public final class Pacer {
    private double burstLengthNanos;
    private long readyNanos = Long.MIN_VALUE;
    private long burstNanos;
    private int burstLeft;

    /** A pacer that lets the first packet go at once. */
    public Pacer() {}

    /** When the next burst may begin. */
    public long readyNanos() {
        return readyNanos;
    }

    public boolean allows(long nowNanos) {
        return nowNanos >= readyNanos || (burstLeft > 0 && nowNanos == burstNanos);
    }

    /** Counts a packet that was sent; a rate of 0 means no pacing. */
    public void onSend(int bytes, long bitsPerSecond, int burstPackets, long nowNanos) {
        if (bitsPerSecond == 0) {
            return;
        }
        if (nowNanos >= readyNanos) {
            // A wake-up that is on time keeps the fraction of a nanosecond; a late one earns no credit.
            burstLengthNanos = nowNanos == readyNanos ? burstLengthNanos - (nowNanos - burstNanos) : 0;
            burstNanos = nowNanos;
            burstLeft = burstPackets;
        }
        burstLeft--;
        burstLengthNanos += bytes * 8e9 / bitsPerSecond;
        readyNanos = burstNanos + (long) Math.ceil(burstLengthNanos);
    }
}
