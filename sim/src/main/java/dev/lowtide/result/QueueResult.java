package dev.lowtide.result;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One queue of a link.
 *
 * @param packets those that were transmitted
 * @param marked those whose ECN field it changed to CE
 * @param droppedFull those of the dropped for which there was no room
 * @param delay from entering the queue to the start of transmission; null without packets
 * @param tail the same delays, from the shortest to the 99.99th percentile
 */
public record QueueResult(
        String name,
        long packets,
        long marked,
        long dropped,
        long droppedFull,
        double throughputMbps,
        @Nullable Delay delay,
        List<TailPoint> tail) {}
