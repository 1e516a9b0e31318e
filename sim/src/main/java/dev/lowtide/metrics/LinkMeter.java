package dev.lowtide.metrics;

import dev.lowtide.reecn.BorderMeter;
import dev.lowtide.result.BorderResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.scenario.LinkSpec;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What one link did: its queues, and its impairments by name. */
public final class LinkMeter {
    /** What the meter needs to know of its link. */
    public interface Source {
        /** The bytes that the link could have carried before a time. */
        double capacityBytesBefore(long nanos);

        Map<String, Number> queueStatistics(long nowNanos);
    }

    final LinkSpec spec;
    final Source source;
    final QueueMeter[] queues;
    private final Map<String, Counter> impairments = new LinkedHashMap<>();
    private @Nullable BorderMeter border;

    public LinkMeter(LinkSpec spec, List<String> queueNames, Source source) {
        this.spec = spec;
        this.source = source;
        queues = queueNames.stream().map(QueueMeter::new).toArray(QueueMeter[]::new);
    }

    public int queueCount() {
        return queues.length;
    }

    public QueueMeter queue(int index) {
        return queues[index];
    }

    /** The count of packets that one cause outside the queue changed or lost. */
    public Counter impairment(String name) {
        return impairments.computeIfAbsent(name, unused -> new Counter());
    }

    /** Adds a re-ECN border meter, to which the link must show each packet that leaves. */
    public BorderMeter border(long salt) {
        border = new BorderMeter(salt);
        return border;
    }

    public void endWarmup() {
        if (border != null) {
            border.restart();
        }
        Arrays.stream(queues).forEach(QueueMeter::endWarmup);
        impairments.values().forEach(Counter::endWarmup);
    }

    public LinkResult result(Span span) {
        List<QueueResult> results =
                Arrays.stream(queues).map(queue -> queue.result(span)).toList();
        double offered = source.capacityBytesBefore(span.toNanos()) - source.capacityBytesBefore(span.fromNanos());
        double used = (double)
                Arrays.stream(queues).mapToLong(queue -> queue.bytes.measured()).sum();
        Map<String, Long> counts = new LinkedHashMap<>();
        impairments.forEach((name, counter) -> counts.put(name, counter.measured()));
        // A packet counts whole when it starts, so the last one can reach past the end.
        Double utilization = offered > 0 ? Math.min(1, used / offered) : null;
        return new LinkResult(
                spec,
                utilization,
                span.mbps(offered),
                results,
                Collections.unmodifiableMap(counts),
                Collections.unmodifiableMap(new TreeMap<>(source.queueStatistics(span.toNanos()))),
                border == null ? null : BorderResult.of(border));
    }
}
