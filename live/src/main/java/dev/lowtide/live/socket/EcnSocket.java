package dev.lowtide.live.socket;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.Libc;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.UdpInbox;
import dev.lowtide.live.linux.UdpOutbox;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Envelope;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A UDP socket that sets and reads each datagram's ECN field and DSCP, over IPv4 and IPv6, many to a system call. One
 * thread may send while another receives, and any may close it. Errors that ICMP reports are ignored.
 */
public final class EcnSocket implements Closeable {
    /** The most that UDP carries, over IPv6. IPv4 takes 20 bytes less. */
    private static final int MAX_PAYLOAD_BYTES = 65_527;

    private static final int BATCH_DATAGRAMS = 32;

    /** The longest that an interrupt goes unnoticed. */
    private static final long MAX_WAIT_NANOS = 100_000_000;

    private final UdpSocket socket;
    private final @Nullable FlowKey connection;
    private final Poller poller;
    private final UdpInbox inbox;
    private final UdpOutbox outbox;
    private final Packet in = new Packet();
    private final Packet out = new Packet();
    private final ReentrantLock receiving = new ReentrantLock();
    private final ReentrantLock sending = new ReentrantLock();
    private final InetSocketAddress local;
    private InetSocketAddress lastSource;
    private FlowKey lastFlowIn = FlowKey.NONE;
    private @Nullable InetSocketAddress lastDestination;
    private FlowKey lastFlowOut = FlowKey.NONE;
    private volatile boolean closed;

    private EcnSocket(UdpSocket socket, @Nullable InetSocketAddress peer) {
        this.socket = socket;
        connection = peer == null ? null : socket.flowTo(peer);
        poller = new Poller(socket.fd());
        inbox = new UdpInbox(socket, BATCH_DATAGRAMS, MAX_PAYLOAD_BYTES);
        outbox = new UdpOutbox(socket, BATCH_DATAGRAMS, MAX_PAYLOAD_BYTES, true);
        local = socket.socketAddress(socket.address(), socket.port());
        lastSource = local;
    }

    /** Opens a socket at an address. As in Java's own sockets, a wildcard takes IPv4 and IPv6, and port 0 is any. */
    public static EcnSocket bind(InetSocketAddress local) throws IOException {
        return new EcnSocket(Sockets.bind(local), null);
    }

    /** Opens a socket on a free port that talks only to this peer. */
    public static EcnSocket connect(InetSocketAddress peer) throws IOException {
        return new EcnSocket(Sockets.connect(peer), peer);
    }

    /** The address and port that it is bound to. */
    public InetSocketAddress localAddress() {
        return local;
    }

    /** Sends one datagram, and waits if the socket's buffer is full. */
    public void send(Datagram datagram) throws IOException {
        send(List.of(datagram));
    }

    /**
     * Sends datagrams in order, and waits if the socket's buffer is full.
     *
     * @throws IOException if one is refused, as for its size or for want of a route; others may have gone
     */
    public void send(List<Datagram> datagrams) throws IOException {
        sending.lock();
        try {
            requireOpen();
            try {
                for (Datagram datagram : datagrams) {
                    add(datagram);
                }
            } finally {
                flush();
            }
        } finally {
            sending.unlock();
        }
    }

    private void add(Datagram datagram) throws IOException {
        ByteBuffer payload = datagram.payload();
        int bytes = payload.remaining();
        if (bytes > MAX_PAYLOAD_BYTES) {
            throw new SocketException(
                    "Cannot send " + bytes + " bytes: UDP carries at most " + MAX_PAYLOAD_BYTES + ".");
        }
        byte[] copy = Envelope.address(out, flowOf(datagram), datagram.ecn(), datagram.dscp(), bytes);
        payload.get(payload.position(), copy, 0, bytes);
        outbox.add(out);
        if (outbox.isFull()) {
            flush();
        }
    }

    private FlowKey flowOf(Datagram datagram) throws UnknownHostException {
        if (connection != null) {
            return connection;
        }
        InetSocketAddress peer = datagram.peer();
        if (peer == null) {
            throw new IllegalArgumentException("a datagram needs a peer, unless its socket is connected");
        }
        if (datagram.arrivedOn.destinationPort() == socket.port()) {
            return datagram.arrivedOn.reversed();
        }
        if (!peer.equals(lastDestination)) {
            lastFlowOut = socket.flowTo(Sockets.resolved(peer));
            lastDestination = peer;
        }
        return lastFlowOut;
    }

    private void flush() throws SocketException {
        int errno = outbox.flush();
        if (errno != 0 && errno != Errno.ECONNREFUSED) {
            throw new SocketException(
                    new Libc().failure(-errno, "send a datagram", "").getMessage());
        }
    }

    /** Waits for one datagram. Returns false if none came in time. */
    public boolean receive(Datagram datagram, Duration timeout) throws IOException {
        return receive(List.of(datagram), timeout) == 1;
    }

    /**
     * Waits for a datagram, then fills the list's first elements with as many as have arrived.
     *
     * @return how many; 0 if none came in time
     * @throws ClosedChannelException if the socket is closed, also while this waits
     * @throws InterruptedIOException if the thread is interrupted; the socket stays open
     */
    public int receive(List<Datagram> datagrams, Duration timeout) throws IOException {
        long endNanos = System.nanoTime() + Sockets.nanos(timeout);
        receiving.lock();
        try {
            while (true) {
                requireOpen();
                int count = take(datagrams);
                long leftNanos = endNanos - System.nanoTime();
                if (count > 0 || leftNanos <= 0 || datagrams.isEmpty()) {
                    return count;
                }
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException();
                }
                poller.await(Math.min(leftNanos, MAX_WAIT_NANOS));
            }
        } finally {
            receiving.unlock();
        }
    }

    private int take(List<Datagram> datagrams) {
        int taken = 0;
        for (int count = BATCH_DATAGRAMS; count == BATCH_DATAGRAMS && taken < datagrams.size(); ) {
            count = inbox.fill(datagrams.size() - taken);
            long nowNanos = System.nanoTime();
            for (int slot = 0; slot < count; slot++) {
                inbox.read(slot, in);
                if (!in.flow.equals(lastFlowIn)) {
                    lastFlowIn = in.flow;
                    lastSource = socket.socketAddress(in.flow.source(), in.flow.sourcePort());
                }
                datagrams.get(taken++).fill(in, lastSource, nowNanos - inbox.waitedNanos());
            }
        }
        return taken;
    }

    private void requireOpen() throws ClosedChannelException {
        if (closed) {
            throw new ClosedChannelException();
        }
    }

    @Override
    public void close() {
        closed = true;
        poller.wake();
        receiving.lock();
        sending.lock();
        try {
            poller.close();
            socket.close();
        } finally {
            sending.unlock();
            receiving.unlock();
        }
    }
}
