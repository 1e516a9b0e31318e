package dev.lowtide.live.datagram;

import dev.lowtide.metrics.DelayMeter;
import dev.lowtide.result.Delay;
import dev.lowtide.udp.FlowObserver;
import org.jspecify.annotations.Nullable;

/** What one end knows of a stream: in all, and since it was last asked. Rates are of UDP payload. */
public final class StreamMeter implements FlowObserver {
    /** The figures of a span of time. {@code rtt} is null where the feedback shows none. */
    public record Figures(
            long fromNanos,
            long toNanos,
            long packets,
            long bytes,
            long marked,
            long lost,
            @Nullable Double rttMillis) {
        public double megabitsPerSecond() {
            return toNanos <= fromNanos ? 0 : (double) bytes * 8e3 / (double) (toNanos - fromNanos);
        }

        public @Nullable Double markedShare() {
            return packets == 0 ? null : (double) marked / (double) packets;
        }
    }

    private record Count(long nanos, long packets, long bytes, long marked, long lost, long rtts, double rttSumNanos) {}

    private final DelayMeter rtt = new DelayMeter(2);
    private long originNanos;
    private long packets;
    private long bytes;
    private long marked;
    private long lost;
    private long latestNanos;
    private Count atStart;
    private Count atInterval;

    public StreamMeter(long nowNanos) {
        latestNanos = nowNanos;
        atStart = count(nowNanos);
        atInterval = atStart;
    }

    @Override
    public void onDelivered(int newPackets, long newBytes, int markedPackets, long rttNanos, long nowNanos) {
        packets += newPackets;
        bytes += newBytes;
        marked += markedPackets;
        latestNanos = nowNanos;
        if (rttNanos > 0) {
            rtt.add(rttNanos);
        }
    }

    @Override
    public void onLost(int newPackets) {
        lost += newPackets;
    }

    /** Starts the figures here, and counts their times from here. */
    void begin(long nowNanos) {
        originNanos = nowNanos;
        atStart = new Count(nowNanos, 0, 0, 0, 0, 0, 0);
        atInterval = atStart;
    }

    /** Leaves what came before out of {@link #total} and {@link #rtt}. */
    public void endWarmup(long nowNanos) {
        atStart = count(nowNanos);
        rtt.endWarmup();
    }

    /** The figures since the last call. */
    public Figures takeInterval(long nowNanos) {
        Count before = atInterval;
        atInterval = count(nowNanos);
        return between(before, atInterval);
    }

    /** The figures from the warm-up to this time, or to the latest delivery if that is later. */
    public Figures total(long untilNanos) {
        return between(atStart, count(Math.max(atStart.nanos, Math.max(untilNanos, latestNanos))));
    }

    public @Nullable Delay rtt() {
        return rtt.result();
    }

    private Count count(long nanos) {
        return new Count(nanos, packets, bytes, marked, lost, rtt.count(), rtt.sumNanos());
    }

    private Figures between(Count from, Count to) {
        long rtts = to.rtts - from.rtts;
        return new Figures(
                from.nanos - originNanos,
                to.nanos - originNanos,
                to.packets - from.packets,
                to.bytes - from.bytes,
                to.marked - from.marked,
                Math.max(0, to.lost - from.lost),
                rtts == 0 ? null : (to.rttSumNanos - from.rttSumNanos) / 1e6 / (double) rtts);
    }
}
