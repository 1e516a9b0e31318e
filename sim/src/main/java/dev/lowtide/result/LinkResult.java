package dev.lowtide.result;

import dev.lowtide.scenario.LinkSpec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One link.
 *
 * @param utilization the share of the capacity on offer that was used; null if none was on offer
 * @param capacityMbps the mean capacity on offer
 * @param impairments packets changed or lost outside the queue, by cause
 * @param aqm the queue discipline's own figures, over the whole run
 * @param border null outside a re-ECN domain
 */
public record LinkResult(
        LinkSpec spec,
        @Nullable Double utilization,
        double capacityMbps,
        List<QueueResult> queues,
        Map<String, Long> impairments,
        Map<String, Number> aqm,
        @Nullable BorderResult border) {
    public String name() {
        return spec.name();
    }
}
