package dev.lowtide.live.socket;

import dev.lowtide.packet.Packet;
import dev.lowtide.udp.DatagramEndpoint;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.SenderConfig;
import dev.lowtide.udp.UdpSender;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;

/** An application's datagrams and frames, which fill the packets that a sender allows. Frames go first. */
final class MessageQueue implements DatagramEndpoint {
    private static final int DATA_HEADER_BYTES = MessageKind.DATA.headerBytes();
    private static final int FRAME_HEADER_BYTES = MessageKind.FRAME.headerBytes();

    /** So much may wait, so that the pacer need not wait for the application's thread to wake. */
    private static final long BACKLOG_NANOS = 1_000_000;

    private final UdpSender sender;
    private final SenderConfig config;
    private final ArrayDeque<byte[]> datagrams = new ArrayDeque<>();
    private final ArrayDeque<ByteBuffer> frames = new ArrayDeque<>();
    private long datagramBytes;

    MessageQueue(UdpSender sender, SenderConfig config) {
        this.sender = sender;
        this.config = config;
    }

    boolean isEmpty() {
        return datagrams.isEmpty() && frames.isEmpty();
    }

    long bitsPerSecond() {
        long allowed = sender.allowedBitsPerSecond();
        return config.capBitsPerSecond() == 0 ? allowed : Math.min(allowed, config.capBitsPerSecond());
    }

    boolean hasRoom() {
        return (double) datagramBytes <= (double) bitsPerSecond() * BACKLOG_NANOS / 8e9;
    }

    void addDatagram(byte[] payload) {
        datagrams.add(payload);
        datagramBytes += DATA_HEADER_BYTES + payload.length;
        sender.offerDatagram(datagrams.element().length);
    }

    /** The sender counts a frame with the header of each of its packets, and the application without. */
    int frameBudgetBytes(long intervalNanos) {
        int bytes = sender.frameBudgetBytes(intervalNanos);
        return Math.max(0, bytes - Math.ceilDiv(bytes, config.datagramBytes()) * FRAME_HEADER_BYTES);
    }

    boolean addFrame(byte[] frame) {
        int packets = Math.ceilDiv(frame.length, config.datagramBytes() - FRAME_HEADER_BYTES);
        return sender.offerFrame(frame.length + packets * FRAME_HEADER_BYTES) != 0
                && frames.add(ByteBuffer.wrap(frame));
    }

    @Override
    public boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        sender.receive(packet, arrivalNanos, nowNanos);
        return true;
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        if (!sender.pollTransmit(out, nowNanos)) {
            return false;
        }
        ByteBuffer frame = frames.peek();
        if (frame != null) {
            int bytes = Math.min(frame.remaining(), out.payloadBytes - FRAME_HEADER_BYTES);
            frame.get(out.payload(), FRAME_HEADER_BYTES, bytes);
            Arrays.fill(out.payload(), FRAME_HEADER_BYTES + bytes, out.payloadBytes, (byte) 0);
            if (!frame.hasRemaining()) {
                frames.remove();
            }
        } else {
            byte[] payload = datagrams.remove();
            datagramBytes -= out.payloadBytes;
            System.arraycopy(payload, 0, out.payload(), DATA_HEADER_BYTES, payload.length);
            if (!datagrams.isEmpty()) {
                sender.offerDatagram(datagrams.element().length);
            }
        }
        return true;
    }

    @Override
    public long nextDeadlineNanos() {
        return sender.nextDeadlineNanos();
    }

    @Override
    public void onDeadline(long nowNanos) {
        sender.onDeadline(nowNanos);
    }
}
