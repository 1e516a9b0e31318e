package dev.lowtide.live.socket;

import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.Responder;
import dev.lowtide.udp.UdpMessage;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Receives from up to 1024 {@link PragueSender}s at once, and gives them their feedback from a thread of its own. It is
 * thread-safe. If the application falls 64 MB behind, the oldest messages are dropped; senders are not slowed.
 */
public final class PragueReceiver implements Closeable {
    private static final long MAX_WAITING_BYTES = 64L << 20;
    private static final int MESSAGE_OVERHEAD_BYTES = 256;

    /**
     * A datagram, or a frame of which every packet has arrived. Each comes at most once, but not always in order.
     *
     * @param payload the application's to keep
     * @param frameNumber counts a sender's frames from 1, so that a gap shows a loss; 0 for a datagram
     */
    public record Message(InetSocketAddress sender, ByteBuffer payload, int frameNumber) {}

    private final UdpSocket socket;
    private final SocketDriver driver;
    private final SessionThread session;
    private final FrameAssembler frames = new FrameAssembler();
    private final ArrayDeque<Message> waiting = new ArrayDeque<>();
    private long waitingBytes;

    private PragueReceiver(UdpSocket socket) {
        this.socket = socket;
        driver = new SocketDriver(List.of(socket));
        session = new SessionThread(driver);
        Responder.Config config = new Responder.Config(Request.bulk(Request.Control.PRAGUE, Request.ENDLESS), false);
        session.start("prague-receiver", new Responder(config, new SecureRandom()::nextInt, new Responder.Listener() {
            @Override
            public void onData(Packet packet, UdpMessage header) {
                take(packet, header);
            }
        }));
    }

    /** Listens at an address. As in Java's own sockets, a wildcard takes IPv4 and IPv6, and port 0 is any. */
    public static PragueReceiver bind(InetSocketAddress local) throws IOException {
        return new PragueReceiver(Sockets.bind(local));
    }

    /** Where senders reach it. */
    public InetSocketAddress localAddress() {
        return socket.socketAddress(socket.address(), socket.port());
    }

    /** Waits for the next message, which is absent if none came in time. */
    public Optional<Message> receive(Duration timeout) throws IOException {
        return Optional.ofNullable(session.when(() -> !waiting.isEmpty(), Sockets.nanos(timeout), this::removeOldest));
    }

    private void take(Packet packet, UdpMessage header) {
        boolean isFrame = header.kind == MessageKind.FRAME;
        ByteBuffer payload = isFrame
                ? frames.add(packet, header, driver.nowNanos())
                : ByteBuffer.wrap(Arrays.copyOfRange(packet.payload(), header.bytes(), packet.payloadBytes));
        if (payload != null) {
            InetSocketAddress sender = socket.socketAddress(packet.flow.source(), packet.flow.sourcePort());
            waiting.add(new Message(sender, payload, isFrame ? header.frameNumber : 0));
            waitingBytes += payload.capacity() + MESSAGE_OVERHEAD_BYTES;
            while (waitingBytes > MAX_WAITING_BYTES) {
                removeOldest();
            }
        }
    }

    private Message removeOldest() {
        Message message = waiting.remove();
        waitingBytes -= message.payload().capacity() + MESSAGE_OVERHEAD_BYTES;
        return message;
    }

    @Override
    public void close() {
        session.close();
    }
}
