package dev.lowtide.live.datagram;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.UdpInbox;
import dev.lowtide.live.linux.UdpOutbox;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.DatagramEndpoint;
import dev.lowtide.udp.SenderConfig;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Gives an endpoint its packets and deadlines from real sockets, which it owns. A packet leaves by the socket that has
 * its source. Its clock starts at 0. One thread may {@link #await} while another does the rest; any may {@link #wake}.
 */
public final class SocketDriver implements AutoCloseable {
    private static final int BATCH_PACKETS = 64;

    private final long originNanos = System.nanoTime();
    private final UdpSocket[] sockets;
    private final UdpInbox[] inboxes;
    private final UdpOutbox[] outboxes;
    private final Poller poller;
    private final Packet in = new Packet();
    private final Packet out = new Packet();

    public SocketDriver(List<UdpSocket> owned) {
        sockets = owned.toArray(UdpSocket[]::new);
        inboxes = owned.stream()
                .map(socket -> new UdpInbox(socket, BATCH_PACKETS, SenderConfig.MAX_DATAGRAM_BYTES))
                .toArray(UdpInbox[]::new);
        outboxes = owned.stream()
                .map(socket -> new UdpOutbox(socket, BATCH_PACKETS, SenderConfig.MAX_DATAGRAM_BYTES, false))
                .toArray(UdpOutbox[]::new);
        poller = new Poller(owned.stream().mapToInt(UdpSocket::fd).toArray());
        // The first call takes tens of milliseconds, which must not count as a round trip.
        poller.await(0);
    }

    /** Opens so many sockets to one peer, each on a port of its own. */
    public static SocketDriver connect(InetSocketAddress peer, int count) {
        List<UdpSocket> sockets = new ArrayList<>();
        try {
            while (sockets.size() < count) {
                sockets.add(UdpSocket.connect(peer));
            }
            return new SocketDriver(sockets);
        } catch (RuntimeException e) {
            sockets.forEach(UdpSocket::close);
            throw e;
        }
    }

    public UdpSocket socket(int index) {
        return sockets[index];
    }

    public long nowNanos() {
        return System.nanoTime() - originNanos;
    }

    /** Sends what the endpoint has, then runs it until this time or until {@code done}, which is asked often. */
    public void run(DatagramEndpoint endpoint, long untilNanos, BooleanSupplier done) {
        transmit(endpoint, nowNanos());
        while (!done.getAsBoolean() && nowNanos() < untilNanos) {
            await(Math.min(untilNanos, endpoint.nextDeadlineNanos()));
            work(endpoint);
        }
    }

    /** Waits for a packet, a {@link #wake} or this time. */
    public void await(long untilNanos) {
        long nowNanos = nowNanos();
        poller.await(untilNanos <= nowNanos ? 0 : untilNanos - nowNanos);
    }

    /** Handles a batch from each socket that the last wait found ready, and whatever is due. */
    public void work(DatagramEndpoint endpoint) {
        for (int i = 0; i < inboxes.length; i++) {
            int count = poller.isReady(i) ? inboxes[i].fill(BATCH_PACKETS) : 0;
            long nowNanos = nowNanos();
            for (int slot = 0; slot < count; slot++) {
                inboxes[i].read(slot, in);
                if (!endpoint.receive(in, nowNanos - inboxes[i].waitedNanos(), nowNanos)) {
                    collect(endpoint, nowNanos);
                }
            }
        }
        long nowNanos = nowNanos();
        if (endpoint.nextDeadlineNanos() <= nowNanos) {
            endpoint.onDeadline(nowNanos);
        }
        transmit(endpoint, nowNanos);
    }

    /** Sends what the endpoint has now. */
    public void transmit(Endpoint endpoint, long nowNanos) {
        collect(endpoint, nowNanos);
        for (UdpOutbox outbox : outboxes) {
            outbox.flush();
        }
    }

    private void collect(Endpoint endpoint, long nowNanos) {
        while (endpoint.pollTransmit(out, nowNanos)) {
            int index = 0;
            while (index < sockets.length - 1 && !sockets[index].isSourceOf(out.flow)) {
                index++;
            }
            outboxes[index].add(out);
            if (outboxes[index].isFull()) {
                outboxes[index].flush();
            }
        }
    }

    public void wake() {
        poller.wake();
    }

    @Override
    public void close() {
        poller.close();
        for (UdpSocket socket : sockets) {
            socket.close();
        }
    }
}
