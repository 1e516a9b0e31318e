package dev.lowtide.live.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.wire.PacketEmitter;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A forwarder between two ports in memory, in virtual time. Frames go up, and what comes out is kept. */
final class Wire implements AutoCloseable {
    static final long MS = 1_000_000;
    static final FlowKey TCP4 = new FlowKey(FlowKey.TCP, Address.ipv4(0x0a000001), 1000, Address.ipv4(0x0a000002), 80);
    static final FlowKey TCP6 = new FlowKey(FlowKey.TCP, new Address(1L << 61, 1), 1000, new Address(1L << 61, 2), 80);
    static final FlowKey UDP4 = udp(53);

    /** One write, without its virtio-net header. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Written(long nanos, byte[] frame) {}

    final List<Written> out = new ArrayList<>();
    final MemoryPort near;
    final Forwarder forwarder;
    long nowNanos;
    /** What writes return in place of the length, if negative. */
    int refusal;

    boolean keeps = true;

    Wire(String settings, String link) {
        this(settings, link, false, false);
    }

    Wire(String settings, String link, boolean ethernet, boolean joins) {
        near = new MemoryPort(ethernet, (memory, address, bytes) -> bytes);
        forwarder = new Forwarder(
                layout(settings, link), near, new MemoryPort(ethernet, this::take), joins, () -> nowNanos, null);
    }

    static Layout layout(String settings, String link) {
        Scenario scenario = Scenario.of(
                "warmup=0s " + (settings.contains("duration") ? "" : "duration=1000s ") + settings, link, "cubic");
        return Layout.of(scenario, scenario);
    }

    static FlowKey udp(int port) {
        return new FlowKey(FlowKey.UDP, Address.ipv4(0x0a000001), 1000, Address.ipv4(0x0a000002), port);
    }

    /** An IP packet with good checksums, whose payload depends on the sequence number. */
    static byte[] packet(FlowKey flow, Ecn ecn, int sequence, int payloadBytes) {
        Packet packet = new Packet();
        packet.flow = flow;
        packet.ecn = ecn;
        packet.payloadBytes = payloadBytes;
        packet.tcp.flags = TcpHeader.ACK;
        packet.tcp.sequence = sequence;
        ByteBuffer buffer = ByteBuffer.allocate(payloadBytes + 200);
        byte[] bytes = Arrays.copyOf(buffer.array(), new PacketEmitter().emit(packet, 0, buffer, 0));
        for (int i = 0; i < payloadBytes; i++) {
            bytes[bytes.length - payloadBytes + i] = (byte) ((sequence + i) % 251);
        }
        int at = transportAt(bytes) + (flow.protocol() == FlowKey.TCP ? 16 : 6);
        ByteBuffer.wrap(bytes).putShort(at, (short) 0).putShort(at, (short) ~transportSum(bytes));
        return bytes;
    }

    static Ecn ecn(byte[] packet) {
        return Ecn.ofBits(isIpv4(packet) ? packet[1] : packet[1] >> 4);
    }

    /** By RFC 1071, without the product's code. */
    static boolean checksumsHold(byte[] packet) {
        return (!isIpv4(packet) || sum(packet, 0, 20, 0) == 0xffff) && transportSum(packet) == 0xffff;
    }

    static int transportAt(byte[] packet) {
        return isIpv4(packet) ? 20 : 40;
    }

    private static boolean isIpv4(byte[] packet) {
        return packet[0] >> 4 == 4;
    }

    private static int transportSum(byte[] packet) {
        int protocol = packet[isIpv4(packet) ? 9 : 6];
        return sum(packet, isIpv4(packet) ? 12 : 8, packet.length, protocol + packet.length - transportAt(packet));
    }

    private static int sum(byte[] bytes, int from, int to, long start) {
        long sum = start;
        for (int i = from; i < to; i++) {
            sum += (bytes[i] & 0xff) << (i % 2 == 0 ? 8 : 0);
        }
        return (int) ((sum - 1) % 0xffff + 1);
    }

    private int take(MemorySegment memory, long address, int bytes) {
        if (keeps && refusal == 0) {
            byte[] all = memory.asSlice(address, bytes).toArray(ValueLayout.JAVA_BYTE);
            out.add(new Written(nowNanos, Arrays.copyOfRange(all, Frame.START, bytes)));
        }
        return refusal < 0 ? refusal : bytes;
    }

    void send(byte[] frame) {
        send(new byte[Frame.START], frame);
    }

    void send(byte[] header, byte[] frame) {
        near.buffer().put(0, header).put(Frame.START, frame);
        near.offer(Frame.START + frame.length);
        forwarder.receive(Direction.UP);
    }

    /** Lets time pass, and wakes for every event on time. */
    void pass(long nanos) {
        long untilNanos = nowNanos + nanos;
        for (long next = forwarder.deliver(); next <= untilNanos; next = forwarder.deliver()) {
            nowNanos = next;
        }
        nowNanos = untilNanos;
        forwarder.deliver();
    }

    List<byte[]> frames() {
        return out.stream().map(Written::frame).toList();
    }

    LiveResult finish() {
        pass(60_000 * MS);
        assertThat(forwarder.framesInside()).as("frames that never left").isZero();
        return forwarder.result(0);
    }

    @Override
    public void close() {
        forwarder.close();
    }
}
