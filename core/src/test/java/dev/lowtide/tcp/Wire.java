package dev.lowtide.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** A client and a server joined by a path that a test can make misbehave, in exact virtual time. */
final class Wire {
    static final long MS = 1_000_000;
    static final FlowKey FLOW = new FlowKey(FlowKey.TCP, Address.ipv4(0x0a000001), 40000, Address.ipv4(0x0a000002), 80);

    private record Arrival(long nanos, long order, Packet packet, TcpEndpoint to) {}

    final TcpEndpoint client;
    final TcpEndpoint server;
    final SeededRandom random;

    /** Each sees the packets of one direction, may change them, and returns false to drop one. */
    Predicate<Packet> forward = packet -> true;

    Predicate<Packet> backward = packet -> true;
    Runnable applications = () -> {};
    double loss;
    double duplication;
    double reordering;
    long oneWayNanos = 10 * MS;

    /** The time that a packet takes at the forward bottleneck, whose queue has no limit. */
    long serviceNanos;

    long nowNanos;
    private long busyUntilNanos;
    private long order;
    private final int mtuBytes;
    private final PriorityQueue<Arrival> arrivals =
            new PriorityQueue<>(Comparator.comparingLong(Arrival::nanos).thenComparingLong(Arrival::order));

    Wire(
            long seed,
            TcpConfig clientConfig,
            CongestionControl clientControl,
            TcpConfig serverConfig,
            CongestionControl serverControl) {
        random = new SeededRandom(seed);
        mtuBytes = Math.min(clientConfig.mtuBytes(), serverConfig.mtuBytes());
        // The numbers wrap early in every run: the client's as unsigned, the server's as signed.
        client = TcpEndpoint.connect(
                clientConfig, FLOW, -1 - (int) random.below(20_000), clientControl, random.derive("client", 0));
        server = TcpEndpoint.listen(
                serverConfig,
                Integer.MAX_VALUE - (int) random.below(20_000),
                serverControl,
                random.derive("server", 0));
    }

    /** An endless upload with Accurate ECN, to a receiver that hides a share of the marks. */
    static Wire upload(long seed, CongestionControl control, double suppressedShare) {
        Wire path = new Wire(
                seed,
                sized(FeedbackScheme.ACCECN, 0),
                control,
                sized(FeedbackScheme.ACCECN, suppressedShare),
                CongestionControlType.parse("prague"));
        path.client.offer(1L << 40);
        path.serviceNanos = MS;
        return path;
    }

    static TcpConfig sized(FeedbackScheme scheme, double suppressedShare) {
        return new TcpConfig(1500, scheme, 0, 1 << 18, false, 0, 15, suppressedShare);
    }

    long queueNanos() {
        return Math.max(0, busyUntilNanos - nowNanos);
    }

    /** Marks a share of the ECN-capable packets. */
    boolean mark(Packet packet, double share) {
        if (packet.ecn.isCapable() && random.chance(share)) {
            packet.ecn = Ecn.CE;
        }
        return true;
    }

    void runFor(long millis) {
        runUntil(() -> false, millis);
    }

    void runUntil(BooleanSupplier done, long limitMillis) {
        long endNanos = nowNanos + limitMillis * MS;
        while (true) {
            applications.run();
            transmit(client, server, forward);
            transmit(server, client, backward);
            if (done.getAsBoolean()) {
                return;
            }
            long deadline = Math.min(client.nextDeadlineNanos(), server.nextDeadlineNanos());
            if (deadline <= nowNanos) {
                throw new AssertionError("a deadline that is already due at " + nowNanos);
            }
            long next = Math.min(
                    deadline,
                    arrivals.isEmpty() ? Endpoint.NEVER : arrivals.peek().nanos());
            nowNanos = Math.min(next, endNanos);
            if (next > endNanos) {
                return;
            }
            if (next == deadline) {
                client.onDeadline(nowNanos);
                server.onDeadline(nowNanos);
            } else {
                Arrival arrival = arrivals.remove();
                arrival.to().receive(arrival.packet(), nowNanos);
            }
        }
    }

    private void transmit(TcpEndpoint from, TcpEndpoint to, Predicate<Packet> middlebox) {
        int burst = 0;
        for (Packet packet = new Packet(); from.pollTransmit(packet, nowNanos); packet = new Packet()) {
            if (packet.ipBytes > mtuBytes
                    || packet.tcp.optionBytes() > TcpHeader.MAX_OPTION_BYTES
                    || ++burst > 10_000) {
                throw new AssertionError("packet " + burst + " of a burst has " + packet.ipBytes + " bytes");
            }
            if (random.chance(loss) || !middlebox.test(packet)) {
                continue;
            }
            long leavesNanos = nowNanos;
            if (from == client) {
                busyUntilNanos = Math.max(busyUntilNanos, nowNanos) + serviceNanos;
                leavesNanos = busyUntilNanos;
            }
            for (int copies = random.chance(duplication) ? 2 : 1; copies > 0; copies--) {
                long lateNanos = random.chance(reordering) ? random.below(4 * oneWayNanos) : 0;
                arrivals.add(new Arrival(leavesNanos + oneWayNanos + lateNanos, order++, packet, to));
            }
        }
    }
}
