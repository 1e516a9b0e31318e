package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import java.util.Map;

/** One queue's monitoring counters (RFC 9332 §2.5.2.2). All accumulate, so two readings give any sample interval. */
final class Counters {
    long arrived;

    /** Arrivals that were not lost to a limit. */
    long presented;

    long marked;
    long droppedEcn;
    long droppedNotEct;

    private long forwarded;
    private long forwardedBytes;
    private double delaySumNanos;

    void onForward(Packet packet, long nowNanos) {
        forwarded++;
        forwardedBytes += packet.linkBytes;
        delaySumNanos += (double) (nowNanos - packet.enqueuedNanos);
    }

    void report(Map<String, Number> statistics, String queue) {
        statistics.put(queue + "_arrived_packets", arrived);
        statistics.put(queue + "_presented_packets", presented);
        statistics.put(queue + "_forwarded_packets", forwarded);
        statistics.put(queue + "_forwarded_bits", forwardedBytes * 8);
        statistics.put(queue + "_marked_packets", marked);
        statistics.put(queue + "_dropped_ecn_packets", droppedEcn);
        statistics.put(queue + "_dropped_not_ect_packets", droppedNotEct);
        statistics.put(queue + "_delay_sum_s", delaySumNanos / 1e9);
    }
}
