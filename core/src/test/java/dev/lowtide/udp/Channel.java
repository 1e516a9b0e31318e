package dev.lowtide.udp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Two endpoints, 10 ms apart each way, in virtual time. A test decides what becomes of each packet. */
final class Channel {
    static final long MS = 1_000_000;
    static final FlowKey FLOW = new FlowKey(FlowKey.UDP, Address.ipv4(1), 1000, Address.ipv4(2), 8080);

    /** Sends on what it likes, with {@link #deliver}. */
    interface Fate {
        void decide(Packet packet, boolean forward);
    }

    /** Sums what an end reports. */
    static final class Totals implements FlowObserver {
        long packets;
        long marked;
        long lost;
        long rttNanos;

        @Override
        public void onDelivered(int count, long bytes, int marks, long rtt, long nowNanos) {
            packets += count;
            marked += marks;
            rttNanos = rtt > 0 ? rtt : rttNanos;
        }

        @Override
        public void onLost(int count) {
            lost += count;
        }
    }

    private record Arrival(long nanos, long order, Packet packet, boolean forward) {}

    private final PriorityQueue<Arrival> underWay =
            new PriorityQueue<>(Comparator.comparingLong(Arrival::nanos).thenComparingLong(Arrival::order));
    private long order;
    Endpoint near;
    Endpoint far;
    long nowNanos;
    Fate fate = (packet, forward) -> deliver(packet, forward, 0);

    Channel(Endpoint near, Endpoint far) {
        this.near = near;
        this.far = far;
    }

    static Packet copy(Packet packet) {
        Packet copy = new Packet();
        System.arraycopy(
                packet.payload(),
                0,
                Envelope.address(copy, packet.flow, packet.ecn, packet.dscp, packet.payloadBytes),
                0,
                packet.payloadBytes);
        return copy;
    }

    static UdpMessage read(Packet packet) {
        UdpMessage message = new UdpMessage();
        assertThat(message.parse(packet.payload(), 0, packet.payloadBytes)).isTrue();
        return message;
    }

    void deliver(Packet packet, boolean forward, long extraNanos) {
        underWay.add(new Arrival(nowNanos + 10 * MS + extraNanos, order++, packet, forward));
    }

    void run(long nanos) {
        long endNanos = nowNanos + nanos;
        while (true) {
            for (Endpoint end : List.of(near, far)) {
                end.onDeadline(nowNanos);
                for (Packet out = new Packet(); end.pollTransmit(out, nowNanos); out = new Packet()) {
                    fate.decide(out, end == near);
                }
            }
            long nextNanos = Math.min(near.nextDeadlineNanos(), far.nextDeadlineNanos());
            assertThat(nextNanos > nowNanos)
                    .as("a deadline that has been handled moves on")
                    .isTrue();
            nowNanos = Math.min(
                    Math.min(endNanos, nextNanos),
                    underWay.isEmpty() ? endNanos : underWay.peek().nanos());
            if (!underWay.isEmpty() && underWay.peek().nanos() == nowNanos) {
                Arrival arrival = underWay.poll();
                (arrival.forward() ? far : near).receive(arrival.packet(), nowNanos);
            } else if (nowNanos == endNanos) {
                return;
            }
        }
    }
}
