package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A queue in front of a link, fed by evenly paced sources, with a tally for each source. */
final class Rig implements QueueListener {
    static final long MS = 1_000_000;
    static final long SECOND = 1000 * MS;
    static final int MTU = 1500;

    /** A flow and what became of its packets. */
    static final class Source {
        final List<Long> delaysNanos = new ArrayList<>();
        final Set<Ecn> codepointsOut = new HashSet<>();
        FlowKey flow;
        Ecn ecn;
        int dscp;
        int id;
        long gapNanos;
        long nextNanos = Long.MAX_VALUE;
        int sent;
        int marked;
        int dropped;

        int delivered() {
            return delaysNanos.size();
        }

        double markedShare() {
            return (double) marked / delivered();
        }

        double droppedShare() {
            return (double) dropped / (dropped + delivered());
        }

        double meanDelayMs() {
            return delaysNanos.stream().mapToLong(delay -> delay).average().orElseThrow() / MS;
        }

        double p99DelayMs() {
            return (double) delaysNanos.stream().sorted().toList().get(delivered() * 99 / 100) / MS;
        }
    }

    final QueueDiscipline queue;
    final List<Source> sources = new ArrayList<>();
    final List<List<Long>> overloads = new ArrayList<>();
    final Set<DropReason> reasons = new HashSet<>();
    long nowNanos;

    private final SeededRandom jitter = new SeededRandom(7);
    private final long serviceNanos;
    private long freeNanos;

    Rig(String line, double megabits) {
        queue = QueueSpec.parse(line).create(new QueueContext(MTU, new SeededRandom(1), this));
        serviceNanos = gapNanos(megabits);
    }

    Rig(String line) {
        this(line, 12);
    }

    private static long gapNanos(double megabits) {
        return Math.round(MTU * 8000 / megabits);
    }

    /** A source that sends only when told to. The nth is 10.0.0.n, port 1000 + n, to 10.1.0.n, port 443. */
    Source source(Ecn ecn) {
        Source source = new Source();
        source.id = sources.size();
        int n = source.id + 1;
        source.flow =
                new FlowKey(FlowKey.UDP, Address.parse("10.0.0." + n), 1000 + n, Address.parse("10.1.0." + n), 443);
        source.ecn = ecn;
        sources.add(source);
        return source;
    }

    Source paced(Ecn ecn, double megabits) {
        Source source = source(ecn);
        source.gapNanos = gapNanos(megabits);
        source.nextNanos = nowNanos;
        return source;
    }

    Packet send(Source source) {
        Packet packet = new Packet();
        packet.flow = source.flow;
        packet.ecn = source.ecn;
        packet.dscp = source.dscp;
        packet.linkBytes = MTU;
        packet.label.sender = source.id;
        packet.enqueuedNanos = nowNanos;
        source.sent++;
        queue.enqueue(packet, nowNanos);
        return packet;
    }

    void send(Source source, int packets) {
        for (int i = 0; i < packets; i++) {
            send(source);
        }
    }

    Packet serve() {
        Packet packet = queue.dequeue(nowNanos);
        if (packet != null) {
            sources.get(packet.label.sender).delaysNanos.add(nowNanos - packet.enqueuedNanos);
            sources.get(packet.label.sender).codepointsOut.add(packet.ecn);
            freeNanos = nowNanos + serviceNanos;
        }
        return packet;
    }

    void run(long durationNanos) {
        long endNanos = nowNanos + durationNanos;
        while (true) {
            Source next = Collections.min(sources, Comparator.comparingLong(source -> source.nextNanos));
            long serveNanos = queue.backlogPackets() > 0 ? Math.max(freeNanos, nowNanos) : Long.MAX_VALUE;
            nowNanos = Math.min(endNanos, Math.min(serveNanos, next.nextNanos));
            if (nowNanos == endNanos) {
                return;
            }
            if (nowNanos == serveNanos) {
                serve();
            } else {
                send(next);
                // A tenth of jitter keeps sources from locking into phase with the link.
                next.nextNanos += next.gapNanos * 95 / 100 + jitter.below(next.gapNanos / 10);
            }
        }
    }

    /** Runs to a steady state, forgets the tallies, and runs on. */
    void settleAndRun(long settleNanos, long durationNanos) {
        run(settleNanos);
        for (Source source : sources) {
            source.delaysNanos.clear();
            source.marked = 0;
            source.dropped = 0;
        }
        run(durationNanos);
    }

    double statistic(String key) {
        return queue.statistics(nowNanos).get(key).doubleValue();
    }

    @Override
    public void onDrop(Packet packet, DropReason reason) {
        sources.get(packet.label.sender).dropped++;
        reasons.add(reason);
    }

    @Override
    public void onMark(Packet packet) {
        sources.get(packet.label.sender).marked++;
    }

    @Override
    public void onOverload(long startNanos, long overloadedNanos) {
        overloads.add(List.of(startNanos, overloadedNanos));
    }
}
