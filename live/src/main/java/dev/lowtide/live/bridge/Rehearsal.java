package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.Port;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.wire.PacketEmitter;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Runs made-up traffic through a copy of the links, in virtual time. The JVM then has loaded, linked and compiled the
 * packet path before the first real packet, which would otherwise wait tens of milliseconds for that.
 */
final class Rehearsal {
    private static final int ROUNDS = 12_000;
    private static final int SEGMENT_BYTES = 1400;
    private static final int SEGMENTS_IN_BURST = 5;
    private static final int ROUNDS_PER_FLOW = 100;
    private static final long MAX_STEP_NANOS = 10_000_000;
    private static final int[] PROTOCOLS = {FlowKey.TCP, FlowKey.TCP, FlowKey.UDP, FlowKey.TCP, 1};

    private final MemoryPort near;
    private final MemoryPort far;
    private final PacketEmitter emitter = new PacketEmitter();
    private final Packet packet = new Packet();
    private long nowNanos;

    private Rehearsal(boolean ethernet) {
        near = new MemoryPort(ethernet, (memory, address, bytes) -> bytes);
        far = new MemoryPort(ethernet, (memory, address, bytes) -> bytes);
    }

    /** It also reads the real ports, so that the compiled code knows their kind, and drops what came too early. */
    static void run(Layout layout, List<Port> ports, boolean joins, Poller poller) {
        try (Arena arena = Arena.ofShared()) {
            FramePool pool = new FramePool(arena);
            List<Inlet> inlets = ports.stream()
                    .map(port -> new Inlet(port, arena, pool, new SelfMeter(), (frame, nanos) -> pool.release(frame)))
                    .toList();
            new Rehearsal(ports.getFirst().isEthernet()).play(layout, joins, () -> {
                poller.await(0);
                inlets.forEach(inlet -> inlet.read(0));
            });
        }
    }

    private void play(Layout real, boolean joins, Runnable afterRound) {
        // The layout's own routes may know only the real flows.
        Route across = new Route(
                real.scenario().links().stream().limit(2).map(LinkSpec::name).toList(), 1_000_000);
        Route back = new Route(List.of(real.scenario().links().getLast().name()), 1_000_000);
        Layout layout = new Layout(real.scenario(), (direction, flow) -> direction == Direction.UP ? across : back);
        double bitsPerSecond = real.scenario().links().getFirst().nominalBitsPerSecond();
        long stepNanos = Math.clamp((long) (SEGMENT_BYTES * 8e9 / bitsPerSecond), 1, MAX_STEP_NANOS);
        try (Forwarder forwarder = new Forwarder(layout, near, far, joins, () -> nowNanos, null)) {
            FlowKey flow = FlowKey.NONE;
            for (int round = 0, sequence = 0; round < ROUNDS; round++) {
                if (round % ROUNDS_PER_FLOW == 0) {
                    flow = flow(round / ROUNDS_PER_FLOW);
                }
                int segments = flow.protocol() == FlowKey.TCP && (joins || near.isEthernet()) && round % 4 == 0
                        ? SEGMENTS_IN_BURST
                        : 1;
                offer(near, flow, round, sequence, segments);
                forwarder.receive(Direction.UP);
                sequence += segments * SEGMENT_BYTES;
                offer(far, flow.reversed(), round, sequence, 0);
                forwarder.receive(Direction.DOWN);
                // Overload first, so that queues mark and drop, and then a link that runs empty.
                nowNanos += round < ROUNDS * 2 / 3 ? stepNanos * segments * 2 / 3 : stepNanos * segments * 4;
                forwarder.deliver();
                afterRound.run();
            }
            forwarder.reading();
        }
    }

    private static FlowKey flow(int number) {
        boolean ipv4 = number % 3 > 0;
        return new FlowKey(
                PROTOCOLS[number % PROTOCOLS.length],
                ipv4 ? Address.ipv4(1) : new Address(1L << 61, 1),
                1000 + number,
                ipv4 ? Address.ipv4(2) : new Address(1L << 61, 2),
                2000);
    }

    private void offer(MemoryPort port, FlowKey flow, int round, int sequence, int segments) {
        packet.flow = flow;
        packet.ecn = Ecn.ofBits(round / ROUNDS_PER_FLOW);
        packet.payloadBytes = segments * SEGMENT_BYTES;
        TcpHeader tcp = packet.tcp;
        tcp.clear();
        tcp.flags = round % ROUNDS_PER_FLOW == 0 ? TcpHeader.SYN : TcpHeader.ACK;
        tcp.hasTimestamp = true;
        tcp.sequence = segments == 0 ? 0 : sequence;
        tcp.acknowledgment = segments == 0 ? sequence : 0;
        if (segments == 0 && round % 7 == 0) {
            tcp.addSack(sequence + 1, sequence + 2);
        }
        ByteBuffer bytes = port.buffer();
        int at = Frame.START;
        if (port.isEthernet()) {
            bytes.putShort(at + 12, (short) (flow.source().isIpv4() ? 0x0800 : 0x86dd));
            at += 14;
        }
        Offload.describe(bytes, segments > 1 ? Offload.TCP_V4 : Offload.NONE, SEGMENT_BYTES);
        port.offer(at + emitter.emit(packet, 0, bytes, at));
    }
}
