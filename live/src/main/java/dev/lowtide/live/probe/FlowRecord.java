package dev.lowtide.live.probe;

import dev.lowtide.live.datagram.StreamMeter;
import dev.lowtide.udp.FlowObserver;

/** What one flow of the load test meets. */
final class FlowRecord implements FlowObserver {
    final StreamMeter meter;
    final Samples rtts = new Samples();

    /** The round trips of marked packets, which show at how long a queue the bottleneck marks. */
    final Samples markedRtts = new Samples();

    /** With those of the warm-up. */
    long allMarks;

    long allLosses;

    FlowRecord(long nowNanos) {
        meter = new StreamMeter(nowNanos);
    }

    @Override
    public void onDelivered(int packets, long bytes, int markedPackets, long rttNanos, long nowNanos) {
        meter.onDelivered(packets, bytes, markedPackets, 0, nowNanos);
        allMarks += markedPackets;
        if (rttNanos > 0) {
            rtts.add(nowNanos, rttNanos);
            if (markedPackets > 0) {
                markedRtts.add(nowNanos, rttNanos);
            }
        }
    }

    @Override
    public void onLost(int packets) {
        meter.onLost(packets);
        allLosses += packets;
    }
}
