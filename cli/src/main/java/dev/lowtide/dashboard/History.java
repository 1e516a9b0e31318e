package dev.lowtide.dashboard;

import dev.lowtide.live.bridge.Reading;
import dev.lowtide.metrics.QueueMeter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The recent readings, and what changed between them. Not thread-safe. */
final class History {
    static final int MAX_STEPS = 240;

    /** What one queue or flow did between two readings. Without packets, the delay is NaN. */
    record Activity(double mbps, double delayMs, double markedPerSecond, double droppedPerSecond) {
        private static Activity of(
                long nanos, long bytes, long packets, double waitedNanos, long marked, long dropped) {
            double seconds = nanos / 1e9;
            return new Activity(
                    bytes * 8e-6 / seconds, waitedNanos / (double) packets / 1e6, marked / seconds, dropped / seconds);
        }
    }

    /** The time between two readings, by the names of the queues and of the flows. */
    record Step(double endSeconds, Map<String, Activity> queues, Map<String, Activity> flows) {}

    private final Deque<Step> steps = new ArrayDeque<>();
    private @Nullable Reading last;

    void add(Reading now) {
        Reading before = last;
        last = now;
        if (before == null || now.elapsedNanos() <= before.elapsedNanos()) {
            return;
        }
        long nanos = now.elapsedNanos() - before.elapsedNanos();
        Map<String, Activity> queues = new LinkedHashMap<>();
        Map<String, QueueMeter.Totals> queuesBefore = queuesOf(before);
        queuesOf(now).forEach((name, is) -> {
            QueueMeter.Totals was = queuesBefore.getOrDefault(name, is);
            queues.put(
                    name,
                    Activity.of(
                            nanos,
                            is.bytes() - was.bytes(),
                            is.packets() - was.packets(),
                            is.waitedNanos() - was.waitedNanos(),
                            is.marked() - was.marked(),
                            is.dropped() - was.dropped()));
        });
        Map<String, Activity> flows = new LinkedHashMap<>();
        Map<String, Reading.OfFlow> flowsBefore = before.flows().stream()
                .collect(Collectors.toMap(Reading.OfFlow::name, flow -> flow, (one, same) -> one));
        for (Reading.OfFlow is : now.flows()) {
            // A flow that was not listed before may be an old one, so its first step is unknown.
            Reading.OfFlow was = flowsBefore.get(is.name());
            if (was != null) {
                flows.put(
                        is.name(),
                        Activity.of(
                                nanos,
                                is.goodputBytes() - was.goodputBytes(),
                                is.packets() - was.packets(),
                                (double) (is.queuedNanos() - was.queuedNanos()),
                                is.marked() - was.marked(),
                                is.lost() - was.lost()));
            }
        }
        steps.addLast(new Step(now.elapsedNanos() / 1e9, queues, flows));
        if (steps.size() > MAX_STEPS) {
            steps.removeFirst();
        }
    }

    List<Step> steps() {
        return List.copyOf(steps);
    }

    Optional<Reading> last() {
        return Optional.ofNullable(last);
    }

    static Map<String, QueueMeter.Totals> queuesOf(Reading reading) {
        Map<String, QueueMeter.Totals> queues = new LinkedHashMap<>();
        for (Reading.OfLink link : reading.links()) {
            link.queues()
                    .forEach(queue -> queues.put(
                            link.queues().size() == 1 ? link.name() : link.name() + " " + queue.name(),
                            queue.totals()));
        }
        return queues;
    }
}
