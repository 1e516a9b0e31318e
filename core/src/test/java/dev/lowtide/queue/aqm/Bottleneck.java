package dev.lowtide.queue.aqm;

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
import java.util.List;

/** A queue with a clock that the test moves, and a record of what the queue did. */
final class Bottleneck implements QueueListener {
    static final long MS = 1_000_000;

    final QueueDiscipline queue;
    final List<Long> markNanos = new ArrayList<>();
    final List<Long> dropNanos = new ArrayList<>();
    final List<Packet> dropped = new ArrayList<>();
    final List<DropReason> reasons = new ArrayList<>();
    long nowNanos;

    Bottleneck(String line) {
        queue = QueueSpec.parse(line).create(new QueueContext(1500, new SeededRandom(1), this));
    }

    Packet offer(int port, Ecn ecn, int bytes) {
        Packet packet = new Packet();
        packet.flow = new FlowKey(FlowKey.UDP, Address.ipv4(1), port, Address.ipv4(2), 80);
        packet.ecn = ecn;
        packet.ipBytes = bytes;
        packet.linkBytes = bytes;
        packet.enqueuedNanos = nowNanos;
        queue.enqueue(packet, nowNanos);
        return packet;
    }

    void offer(int packets, Ecn ecn) {
        for (int i = 0; i < packets; i++) {
            offer(1, ecn, 1500);
        }
    }

    Packet take() {
        return queue.dequeue(nowNanos);
    }

    /** Sends one packet each millisecond, from a queue that is topped up to a fixed length. */
    void hold(int backlogPackets, Ecn ecn, int millis) {
        for (int i = 0; i < millis; i++) {
            offer(backlogPackets - queue.backlogPackets(), ecn);
            nowNanos += MS;
            take();
        }
    }

    List<Packet> drain(long nanosEach) {
        List<Packet> sent = new ArrayList<>();
        for (Packet packet = take(); packet != null; packet = take()) {
            sent.add(packet);
            nowNanos += nanosEach;
        }
        return sent;
    }

    double statistic(String name) {
        return queue.statistics(nowNanos).get(name).doubleValue();
    }

    @Override
    public void onDrop(Packet packet, DropReason reason) {
        dropNanos.add(nowNanos);
        dropped.add(packet);
        reasons.add(reason);
    }

    @Override
    public void onMark(Packet packet) {
        markNanos.add(nowNanos);
    }
}
