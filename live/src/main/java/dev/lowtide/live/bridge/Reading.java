package dev.lowtide.live.bridge;

import dev.lowtide.metrics.QueueMeter;
import java.util.List;
import java.util.stream.Stream;

/** The counters at one moment, each since the start. They are cheap to take while packets flow. */
public record Reading(long elapsedNanos, List<OfLink> links, List<OfFlow> flows, SelfCheck self) {
    /** The upper bounds of a queue's delay buckets. One more bucket takes what is longer. */
    public static final List<Long> BUCKET_NANOS = Stream.of(
                    100, 250, 500, 1_000, 2_000, 5_000, 10_000, 15_000, 20_000, 30_000, 50_000, 100_000, 250_000,
                    500_000, 1_000_000)
            .map(micros -> micros * 1_000L)
            .toList();

    /** One link, with the bytes that it could have carried. */
    public record OfLink(String name, double capacityBytes, List<OfQueue> queues) {}

    /** One queue; {@code buckets} counts the packets that went on from it, by their wait. */
    public record OfQueue(String name, QueueMeter.Totals totals, List<Long> buckets, long bucketedNanos) {}

    /** One flow's data packets, and the sum of their waits. */
    public record OfFlow(
            String name,
            Direction direction,
            long packets,
            long goodputBytes,
            long marked,
            long lost,
            long queuedNanos) {}
}
