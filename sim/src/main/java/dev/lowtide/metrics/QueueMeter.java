package dev.lowtide.metrics;

import dev.lowtide.queue.DropReason;
import dev.lowtide.result.QueueResult;
import java.util.List;

/** What one queue did. */
public final class QueueMeter {
    final String name;
    final DelayMeter delay = new DelayMeter(3);
    final Counter bytes = new Counter();
    final Counter marked = new Counter();
    final Counter dropped = new Counter();
    private final Counter droppedFull = new Counter();

    QueueMeter(String name) {
        this.name = name;
    }

    /** The counts since the start, warm-up included. */
    public record Totals(long packets, long bytes, long marked, long dropped, double waitedNanos) {}

    public String name() {
        return name;
    }

    public Totals totals() {
        return new Totals(delay.count(), bytes.total(), marked.total(), dropped.total(), delay.sumNanos());
    }

    public void onTransmit(int linkBytes, long waitedNanos) {
        bytes.add(linkBytes);
        delay.add(waitedNanos);
    }

    public void onMark() {
        marked.add(1);
    }

    public void onDrop(DropReason reason) {
        dropped.add(1);
        droppedFull.add(reason == DropReason.LIMIT ? 1 : 0);
    }

    void endWarmup() {
        delay.endWarmup();
        List.of(bytes, marked, dropped, droppedFull).forEach(Counter::endWarmup);
    }

    QueueResult result(Span span) {
        return new QueueResult(
                name,
                delay.measuredCount(),
                marked.measured(),
                dropped.measured(),
                droppedFull.measured(),
                span.mbps((double) bytes.measured()),
                delay.result(),
                delay.tail());
    }
}
