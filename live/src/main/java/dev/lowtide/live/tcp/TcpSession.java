package dev.lowtide.live.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.live.linux.Libc;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.metrics.DelayMeter;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.result.TransportResult;
import dev.lowtide.tcp.Reset;
import dev.lowtide.tcp.TcpConfig;
import dev.lowtide.tcp.TcpEndpoint;
import dev.lowtide.tcp.TcpState;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.SecureRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Drives one connection on the real clock, between two streams. Segments for no connection are answered by a reset. */
public final class TcpSession {
    private static final int FIRST_DYNAMIC_PORT = 49_152;
    private static final int BURST_PACKETS = 64;
    private static final long MAX_SLEEP_NANOS = 100_000_000;

    /** Long enough for a peer to repeat its FIN, which it does after 200 ms and a round trip or so. */
    private static final long LINGER_NANOS = 500_000_000;

    /** When all data has arrived both ways, a peer that has gone without acknowledging our FIN is no failure. */
    private static final long FIN_PATIENCE_NANOS = 10_000_000_000L;

    private final SecureRandom secrets = new SecureRandom();
    private final long originNanos = System.nanoTime();
    private final Packet packet = new Packet();
    private final Reset strays = new Reset();
    private final Traffic sent = new Traffic();
    private final Traffic received = new Traffic();
    private final DelayMeter rtt = new DelayMeter(3);
    private final TunHost host;
    private final TcpOptions options;
    private final CongestionControl control;
    private final int port;
    private final @Nullable FlowKey target;
    private TcpEndpoint endpoint;
    private long handshakeEndNanos = Endpoint.NEVER;
    private long leaveNanos = Endpoint.NEVER;
    private boolean unanswered;

    private TcpSession(TunHost host, TcpOptions options, int port, @Nullable Address peer) {
        this.host = host;
        this.options = options;
        control = options.newControl();
        this.port = peer == null ? port : secrets.nextInt(FIRST_DYNAMIC_PORT, 1 << 16);
        target = peer == null ? null : new FlowKey(FlowKey.TCP, host.address(), this.port, peer, port);
        endpoint = newEndpoint();
    }

    /** Takes the first connection to a port. */
    public static TcpSession listen(TunHost host, int port, TcpOptions options) {
        return new TcpSession(host, options, port, null);
    }

    public static TcpSession connect(TunHost host, Address peer, int port, TcpOptions options) {
        return new TcpSession(host, options, port, peer);
    }

    private TcpEndpoint newEndpoint() {
        TcpConfig config = options.config(host.mtuBytes());
        SeededRandom random = new SeededRandom(secrets.nextLong());
        return target == null
                ? TcpEndpoint.listen(config, secrets.nextInt(), control, random)
                : TcpEndpoint.connect(config, target, secrets.nextInt(), control, random);
    }

    /**
     * Sends {@code in} and receives into {@code out}, which it closes, until both have ended. Call it once.
     *
     * @param stop whether to reset the connection and return
     * @throws IOException if a stream fails; the connection has then been reset
     */
    public TcpResult run(InputStream in, OutputStream out, BooleanSupplier stop) throws IOException {
        try (Poller poller = new Poller(host.fd());
                StreamSource source = new StreamSource(in, poller::wake);
                StreamSink sink = new StreamSink(out, poller::wake)) {
            new Libc().sharpenTimers();
            while (!(sink.isFinished() && isOver())) {
                if (stop.getAsBoolean() || source.failure() != null || sink.failure() != null) {
                    if (endpoint.state() != TcpState.TIME_WAIT || !sink.isFinished()) {
                        endpoint.abort();
                    }
                    transmit(now());
                    break;
                }
                turn(poller, source, sink);
            }
            throwIfFailed(source.failure(), "read the input");
            throwIfFailed(sink.failure(), "write the output");
        }
        return result();
    }

    private static void throwIfFailed(@Nullable IOException failure, String action) throws IOException {
        if (failure != null) {
            throw new IOException("could not " + action + ": " + failure.getMessage(), failure);
        }
    }

    private void turn(Poller poller, StreamSource source, StreamSink sink) {
        // Arrivals go before timers: after a pause, the ACK that waits unread shows that there was no timeout.
        boolean drained = receive();
        long nowNanos = now();
        if (drained && nowNanos >= endpoint.nextDeadlineNanos()) {
            endpoint.onDeadline(nowNanos);
        }
        followState(nowNanos);
        if (isOpen()) {
            source.feed(endpoint);
        }
        sink.drain(endpoint);
        transmit(nowNanos);
        long sleepNanos = Math.min(endpoint.nextDeadlineNanos() - now(), MAX_SLEEP_NANOS);
        if (drained && sleepNanos > 0) {
            poller.await(sleepNanos);
        }
    }

    /** Returns whether it has read all that waited. */
    private boolean receive() {
        for (int count = 0; count < BURST_PACKETS; count++) {
            TunHost.Arrival arrival = host.receive(packet);
            if (arrival == TunHost.Arrival.NOTHING) {
                return true;
            }
            if (arrival == TunHost.Arrival.SEGMENT) {
                onSegment(now());
            }
        }
        return false;
    }

    private void onSegment(long nowNanos) {
        FlowKey from = packet.flow;
        FlowKey ours = endpoint.flow();
        boolean forPort = from.destinationPort() == port;
        boolean fromPeer =
                from.sourcePort() == ours.destinationPort() && from.source().equals(ours.destination());
        // As with a full backlog, another peer's SYN is dropped while a handshake is under way, which may yet fail.
        boolean mustWait = forPort && endpoint.state() == TcpState.SYN_RECEIVED && !packet.tcp.has(TcpHeader.ACK);
        if (forPort && (fromPeer || endpoint.state() == TcpState.LISTEN)) {
            deliver(nowNanos);
        } else if (!mustWait) {
            strays.answer(packet);
            if (strays.poll(packet)) {
                host.send(packet);
            }
        }
    }

    private void deliver(long nowNanos) {
        received.onSegment(packet, nowNanos);
        endpoint.receive(packet, nowNanos);
        if (packet.tcp.has(TcpHeader.FIN) && endpoint.state() == TcpState.TIME_WAIT) {
            leaveNanos = nowNanos + LINGER_NANOS + 4 * endpoint.smoothedRttNanos();
        }
        long rttNanos = endpoint.takeRttSample();
        if (rttNanos > 0) {
            rtt.add(rttNanos);
        }
        sent.onProgress(endpoint.acknowledgedBytes(), nowNanos);
        received.onProgress(endpoint.receivedBytes(), nowNanos);
        transmit(nowNanos);
    }

    private void transmit(long nowNanos) {
        while (endpoint.pollTransmit(packet, nowNanos)) {
            sent.onSegment(packet, nowNanos);
            host.send(packet);
        }
    }

    /** Bounds the states in which TCP itself would wait for minutes. */
    private void followState(long nowNanos) {
        TcpState state = endpoint.state();
        if (state != TcpState.SYN_SENT && state != TcpState.SYN_RECEIVED) {
            handshakeEndNanos = Endpoint.NEVER;
        } else if (handshakeEndNanos == Endpoint.NEVER) {
            handshakeEndNanos = nowNanos + options.handshakeNanos();
        } else if (nowNanos >= handshakeEndNanos && target == null) {
            endpoint = newEndpoint();
        } else if (nowNanos >= handshakeEndNanos) {
            unanswered = true;
            endpoint.abort();
        }
        if (state == TcpState.TIME_WAIT) {
            leaveNanos = Math.min(leaveNanos, nowNanos + LINGER_NANOS + 4 * endpoint.smoothedRttNanos());
        } else if ((state == TcpState.LAST_ACK || state == TcpState.CLOSING) && endpoint.unacknowledgedBytes() == 0) {
            leaveNanos = Math.min(leaveNanos, nowNanos + FIN_PATIENCE_NANOS);
        }
    }

    private boolean isOpen() {
        return endpoint.state() == TcpState.ESTABLISHED || endpoint.state() == TcpState.CLOSE_WAIT;
    }

    private boolean isOver() {
        return endpoint.state() == TcpState.CLOSED || now() >= leaveNanos;
    }

    private long now() {
        return System.nanoTime() - originNanos;
    }

    private TcpResult result() {
        return new TcpResult(
                endpoint.flow().equals(FlowKey.NONE) ? null : endpoint.flow(),
                unanswered ? TcpEndpoint.Failure.TIMED_OUT : endpoint.failure().orElse(null),
                new TransportResult(
                        endpoint.feedback().orElse(null),
                        endpoint.ecnFault().orElse(null),
                        rtt.count() == 0 ? 0 : control.classicFallback(),
                        endpoint.retransmissions()),
                sent,
                received,
                endpoint.marksFedBack(),
                rtt.result());
    }
}
