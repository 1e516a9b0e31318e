package dev.lowtide.dashboard;

import dev.lowtide.live.bridge.Reading;
import dev.lowtide.live.bridge.SelfCheck;
import dev.lowtide.metrics.QueueMeter;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;

/** A reading in Prometheus's text format, version 0.0.4. */
final class Prometheus {
    private final Map<String, StringBuilder> families = new LinkedHashMap<>();

    private Prometheus() {}

    static String of(Reading reading) {
        Prometheus text = new Prometheus();
        text.add("gauge", "uptime_seconds", "Time since the bottleneck started.", "", seconds(reading.elapsedNanos()));
        for (Reading.OfLink link : reading.links()) {
            String labels = label("link", link.name());
            text.count("link_capacity_bytes", "Bytes that the link could have carried.", labels, (long)
                    link.capacityBytes());
            link.queues().forEach(queue -> text.queue(labels + "," + label("queue", queue.name()), queue));
        }
        reading.flows().forEach(text::flow);
        text.self(reading.self());
        return String.join("", text.families.values());
    }

    private void queue(String labels, Reading.OfQueue queue) {
        QueueMeter.Totals totals = queue.totals();
        count("queue_packets", "Packets transmitted.", labels, totals.packets());
        count("queue_bytes", "Bytes transmitted.", labels, totals.bytes());
        count("queue_marked", "Packets that the queue marked CE.", labels, totals.marked());
        count("queue_dropped", "Packets that the queue dropped.", labels, totals.dropped());
        String name = "lowtide_queue_delay_seconds";
        StringBuilder family = family("histogram", name, "Time from entering the queue to starting transmission.");
        long packets = 0;
        for (int i = 0; i < queue.buckets().size(); i++) {
            packets += queue.buckets().get(i);
            String bound = i < Reading.BUCKET_NANOS.size() ? seconds(Reading.BUCKET_NANOS.get(i)) : "+Inf";
            sample(family, name + "_bucket", labels + "," + label("le", bound), packets);
        }
        sample(family, name + "_sum", labels, seconds(queue.bucketedNanos()));
        sample(family, name + "_count", labels, packets);
    }

    private void flow(Reading.OfFlow flow) {
        String labels = label("direction", flow.direction().label()) + "," + label("flow", flow.name());
        count("flow_packets", "Data packets delivered.", labels, flow.packets());
        count("flow_goodput_bytes", "Payload delivered, without repeats.", labels, flow.goodputBytes());
        count("flow_marked", "Data packets marked CE.", labels, flow.marked());
        count("flow_lost", "Data packets dropped.", labels, flow.lost());
        count(
                "flow_queue_delay_seconds",
                "The sum of the data packets' times in queues.",
                labels,
                seconds(flow.queuedNanos()));
    }

    private void self(SelfCheck self) {
        add("gauge", "kept_up", "1 while the machine has kept up with the model.", "", self.keptUp() ? 1 : 0);
        count("delivered_packets", "Packets delivered.", "", self.packets());
        count("late_packets", "Packets that left over 1 ms after their time.", "", self.latePackets());
        self.incidents()
                .forEach((incident, frames) -> count(
                        incident.loses() ? "lost_outside_queue" : "unusual_frames",
                        incident.loses()
                                ? "Frames lost outside the modelled links."
                                : "Frames that were no ordinary IP packets.",
                        label("cause", incident.key()),
                        frames));
    }

    private void count(String name, String help, String labels, Object value) {
        add("counter", name + "_total", help, labels, value);
    }

    private void add(String type, String name, String help, String labels, Object value) {
        sample(family(type, "lowtide_" + name, help), "lowtide_" + name, labels, value);
    }

    private StringBuilder family(String type, String name, String help) {
        return families.computeIfAbsent(
                name,
                unused -> new StringBuilder("# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n"));
    }

    private static void sample(StringBuilder family, String name, String labels, Object value) {
        family.append(name)
                .append(labels.isEmpty() ? "" : "{" + labels + "}")
                .append(' ')
                .append(value)
                .append('\n');
    }

    private static String label(String name, String value) {
        return name + "=\"" + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + "\"";
    }

    private static String seconds(long nanos) {
        return BigDecimal.valueOf(nanos, 9).stripTrailingZeros().toPlainString();
    }
}
