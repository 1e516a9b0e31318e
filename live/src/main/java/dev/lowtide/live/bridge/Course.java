package dev.lowtide.live.bridge;

import dev.lowtide.event.EventQueue;
import dev.lowtide.metrics.LinkMeter;
import dev.lowtide.metrics.QueueMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.AckThinner;
import dev.lowtide.path.DelayLine;
import dev.lowtide.path.Link;
import dev.lowtide.path.PacketFate;
import dev.lowtide.path.PacketSink;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Builds a layout's links, and the steps that take a packet along a route. */
final class Course {
    private static final long[] BUCKET_NANOS =
            Reading.BUCKET_NANOS.stream().mapToLong(Long::longValue).toArray();

    /** A delay line is in order only for packets from one source: a link, or (empty) a port. */
    private record LineKey(String source, long delayNanos) {}

    private final EventQueue events;
    private final FramePool pool;
    private final PacketFate fate;
    private final PacketSink advance;
    private final Map<String, Hop> hops = new LinkedHashMap<>();
    private final Map<LineKey, DelayLine> lines = new HashMap<>();
    /** The lines that end a route, and the shortest of their delays. */
    private final List<DelayLine> exits = new ArrayList<>();

    private long shortestExitNanos = TimeUnit.SECONDS.toNanos(1);

    /** Each step ends by giving its packet to {@code advance}. */
    Course(Scenario scenario, EventQueue events, FramePool pool, PacketFate fate, PacketSink advance) {
        this.pool = pool;
        this.events = events;
        this.fate = fate;
        this.advance = advance;
        SeededRandom random = new SeededRandom(scenario.get(Scenario.SEED));
        for (LinkSpec spec : scenario.links()) {
            hops.put(spec.name(), new Hop(spec, random.derive("link", hops.size())));
        }
    }

    /** The steps for one flow. */
    PacketSink[] steps(Route route) {
        List<PacketSink> steps = new ArrayList<>();
        for (int i = 0; i < route.links().size(); i++) {
            String name = route.links().get(i);
            Hop hop = Objects.requireNonNull(hops.get(name), name);
            if (hop.thinningNanos > 0) {
                steps.add(new AckThinner(
                        events, hop.thinningNanos, hop.link.meter().impairment("acks_thinned"), fate, advance));
            }
            steps.add(hop.link.entrance());
            steps.add(line(name, i == route.links().size() - 1 ? route.delayNanos() : 0));
        }
        if (steps.isEmpty()) {
            steps.add(line("", route.delayNanos()));
        }
        if (steps.getLast() instanceof DelayLine exit && !exits.contains(exit)) {
            exits.add(exit);
            shortestExitNanos = Math.min(shortestExitNanos, route.delayNanos());
        }
        return steps.toArray(new PacketSink[0]);
    }

    /** The first time at which a packet can leave. Other events need no wake-up: they run late, at their own time. */
    long nextExitNanos() {
        long nanos = events.nextNanos() + shortestExitNanos;
        for (int i = 0; i < exits.size(); i++) {
            nanos = Math.min(nanos, exits.get(i).nextNanos());
        }
        return nanos;
    }

    private DelayLine line(String source, long delayNanos) {
        return lines.computeIfAbsent(
                new LineKey(source, delayNanos), key -> new DelayLine(events, delayNanos, advance));
    }

    List<LinkMeter> meters() {
        return hops.values().stream().map(hop -> hop.link.meter()).toList();
    }

    List<Reading.OfLink> readings(long nowNanos) {
        return hops.values().stream().map(hop -> hop.reading(nowNanos)).toList();
    }

    /** A link, and a coarse histogram of each queue that can be read without holding packets up. */
    private final class Hop implements PacketSink {
        final Link link;
        final long thinningNanos;
        private final String name;
        private final long[][] buckets;
        private final long[] bucketedNanos;

        Hop(LinkSpec spec, SeededRandom random) {
            name = spec.name();
            thinningNanos = spec.get(LinkSpec.ACK_THINNING);
            link = new Link(spec, events, random, fate, this);
            buckets = new long[link.meter().queueCount()][BUCKET_NANOS.length + 1];
            bucketedNanos = new long[buckets.length];
        }

        @Override
        public void accept(Packet packet, long leftNanos) {
            long waitedNanos = pool.frameOf(packet).takeWaitNanos();
            int bucket = 0;
            while (bucket < BUCKET_NANOS.length && BUCKET_NANOS[bucket] < waitedNanos) {
                bucket++;
            }
            buckets[packet.queue][bucket]++;
            bucketedNanos[packet.queue] += waitedNanos;
            advance.accept(packet, leftNanos);
        }

        Reading.OfLink reading(long nowNanos) {
            List<Reading.OfQueue> queues = new ArrayList<>();
            for (int i = 0; i < buckets.length; i++) {
                QueueMeter queue = link.meter().queue(i);
                queues.add(new Reading.OfQueue(
                        queue.name(),
                        queue.totals(),
                        Arrays.stream(buckets[i]).boxed().toList(),
                        bucketedNanos[i]));
            }
            return new Reading.OfLink(name, link.capacityBytesBefore(nowNanos), queues);
        }
    }
}
