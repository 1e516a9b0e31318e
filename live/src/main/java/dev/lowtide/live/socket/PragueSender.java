package dev.lowtide.live.socket;

import dev.lowtide.cc.Feedback;
import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.datagram.StreamMeter;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.SenderConfig;
import dev.lowtide.udp.TestStream;
import dev.lowtide.udp.UdpSender;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * Sends datagrams or video frames to one peer under the Prague congestion control, marked ECT(1). The peer is a
 * {@link PragueReceiver}, {@code lowtide serve} or udp_prague's receiver. Nothing is encrypted or sent again. A thread
 * of its own paces the packets and reads the feedback. It is thread-safe.
 */
public final class PragueSender implements Closeable {
    /** The largest frame. */
    public static final int MAX_FRAME_BYTES = 16 << 20;

    private static final long LINGER_NANOS = 1_000_000_000;

    /**
     * How a session sends.
     *
     * @param datagramBytes the largest UDP payload, headers of the session included: 150 to 8192
     * @param maxBitsPerSecond the most UDP payload to send, or 0 for no limit
     * @param dscp the Diffserv codepoint: 0 to 63
     */
    public record Options(int datagramBytes, long maxBitsPerSecond, int dscp) {
        /** Datagrams of 1400 bytes, no limit on the rate, and DSCP 0. */
        public static final Options DEFAULT = new Options(SenderConfig.DEFAULT_DATAGRAM_BYTES, 0, 0);

        /** Refuses values out of range. */
        public Options {
            if (datagramBytes < SenderConfig.MIN_DATAGRAM_BYTES
                    || datagramBytes > SenderConfig.MAX_DATAGRAM_BYTES
                    || maxBitsPerSecond < 0
                    || dscp < 0
                    || dscp > 63) {
                throw new IllegalArgumentException(
                        "a datagram has 150 to 8192 bytes, a rate is not negative, and a DSCP is from 0 to 63");
            }
        }
    }

    /**
     * What the feedback has shown so far.
     *
     * @param bitsPerSecond the UDP payload that may be sent now; 0 before the first feedback
     * @param rtt the smoothed round trip; zero before the first feedback
     * @param l4s false once the path is found to clear or drop ECT(1); packets are then Not-ECT
     */
    public record Status(
            long bitsPerSecond,
            Duration rtt,
            long sentPackets,
            long deliveredPackets,
            long markedPackets,
            long lostPackets,
            boolean l4s) {}

    private final SocketDriver driver;
    private final SessionThread session;
    private final StreamMeter meter = new StreamMeter(0);
    private final UdpSender sender;
    private final MessageQueue queue;
    private final InetSocketAddress peer;
    private final int maxPayloadBytes;

    /** When the oldest message that no feedback has followed was handed over. */
    private long askedNanos = Long.MIN_VALUE;

    private PragueSender(UdpSocket socket, InetSocketAddress peer, Options options) {
        this.peer = peer;
        driver = new SocketDriver(List.of(socket));
        maxPayloadBytes = options.datagramBytes() - MessageKind.DATA.headerBytes();
        SenderConfig config = new SenderConfig(
                options.datagramBytes(),
                options.maxBitsPerSecond(),
                options.dscp(),
                Feedback.ACCURATE,
                null,
                SenderConfig.USUAL_REPORT_PERIOD_MILLIS * 1_000_000L,
                1,
                0);
        sender = new UdpSender(socket.flowTo(peer), config, Request.Control.PRAGUE.create(), meter);
        queue = new MessageQueue(sender, config);
        session = new SessionThread(driver);
        session.start("prague-sender", queue);
    }

    /** Opens a session with {@link Options#DEFAULT}. */
    public static PragueSender connect(InetSocketAddress peer) throws IOException {
        return connect(peer, Options.DEFAULT);
    }

    /** Opens a session. Nothing is sent before the first message. */
    public static PragueSender connect(InetSocketAddress peer, Options options) throws IOException {
        return new PragueSender(Sockets.connect(peer), peer, options);
    }

    /** The most that one {@link #send} takes. */
    public int maxPayloadBytes() {
        return maxPayloadBytes;
    }

    /**
     * Waits until the path has room, then sends the buffer's remaining bytes as one datagram. The buffer is left as it
     * is.
     *
     * @throws SocketTimeoutException if the peer has not answered for a few seconds; the session may be used further
     */
    public void send(ByteBuffer payload) throws IOException {
        boolean sent = false;
        while (!sent) {
            sent = send(payload, Duration.ofMillis(100));
        }
    }

    /** Like {@link #send(ByteBuffer)}, but returns false if there is no room in this time, which may be zero. */
    public boolean send(ByteBuffer payload, Duration timeout) throws IOException {
        byte[] copy = copy(payload, 0, maxPayloadBytes, "datagram");
        Boolean wasIdle = session.when(queue::hasRoom, Sockets.nanos(timeout), () -> {
            boolean idle = queue.isEmpty();
            queue.addDatagram(copy);
            return idle;
        });
        if (Boolean.TRUE.equals(wasIdle)) {
            driver.wake();
        }
        requireAnswers(wasIdle != null);
        return wasIdle != null;
    }

    /** How large the next frame may be, if one comes in each such interval. At 0, skip a frame. */
    public int frameBudgetBytes(Duration interval) throws IOException {
        int bytes = Objects.requireNonNull(
                session.when(() -> true, 0, () -> queue.frameBudgetBytes(Sockets.nanos(interval))));
        requireAnswers(bytes > 0);
        return Math.min(MAX_FRAME_BYTES, bytes);
    }

    /**
     * Takes a copy of the buffer's remaining bytes, and paces it out as one frame. It does not wait. A frame above its
     * budget shrinks the next budgets.
     *
     * @return false if the frame is not sent, since 16 are waiting
     * @throws SocketTimeoutException as for {@link #send(ByteBuffer)}
     */
    public boolean sendFrame(ByteBuffer frame) throws IOException {
        byte[] copy = copy(frame, 1, MAX_FRAME_BYTES, "frame");
        boolean taken = Boolean.TRUE.equals(session.when(() -> true, 0, () -> queue.addFrame(copy)));
        driver.wake();
        requireAnswers(taken);
        return taken;
    }

    private static byte[] copy(ByteBuffer buffer, int least, int most, String what) {
        if (buffer.remaining() < least || buffer.remaining() > most) {
            throw new IllegalArgumentException(
                    "a " + what + " has " + least + " to " + most + " bytes, not " + buffer.remaining());
        }
        byte[] copy = new byte[buffer.remaining()];
        buffer.get(buffer.position(), copy);
        return copy;
    }

    /** Silence counts only against a call that it held up, so an application that sends seldom is never refused. */
    private void requireAnswers(boolean hadRoom) throws SocketTimeoutException {
        boolean silent = session.read(() -> {
            long nowNanos = driver.nowNanos();
            if (sender.heardNanos() >= askedNanos) {
                askedNanos = nowNanos;
            }
            boolean overdue = !hadRoom && nowNanos - askedNanos > TestStream.PATIENCE_NANOS;
            askedNanos = overdue ? nowNanos : askedNanos;
            return overdue;
        });
        if (silent) {
            throw new SocketTimeoutException("no feedback from " + peer + "; is a receiver running there?");
        }
    }

    /** The session's figures so far. */
    public Status status() {
        return session.read(() -> {
            StreamMeter.Figures total = meter.total(0);
            return new Status(
                    queue.bitsPerSecond(),
                    Duration.ofNanos(sender.smoothedRttNanos()),
                    sender.sentPackets(),
                    total.packets(),
                    total.marked(),
                    total.lost(),
                    sender.ecnFault().isEmpty());
        });
    }

    /** Waits up to a second for what has been handed over to be delivered, then ends the session. */
    @Override
    public void close() throws IOException {
        try {
            session.when(() -> queue.isEmpty() && sender.flightPackets() == 0, LINGER_NANOS, () -> true);
        } catch (ClosedChannelException | InterruptedIOException cutShort) {
            // Neither is a failure to close.
        } finally {
            session.close();
        }
    }
}
