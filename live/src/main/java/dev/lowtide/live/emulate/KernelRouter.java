package dev.lowtide.live.emulate;

import dev.lowtide.live.bridge.Incident;
import dev.lowtide.live.bridge.SelfMeter;
import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.SystemProgram;
import dev.lowtide.live.linux.TunDevice;
import dev.lowtide.live.shell.Sysctl;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.path.PacketSink;
import dev.lowtide.wire.PacketEmitter;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Linux as a router between two TUN interfaces, in a namespace of its own. A packet goes in as bytes, and takes its
 * headers from the bytes that come out. Only its label, which the meters need and no wire carries, waits here.
 */
final class KernelRouter implements AutoCloseable {
    private static final int RING_PACKETS = 10_000;
    private static final int IDENTIFICATION_AT = 4;

    /** One for each IPv4 identification. */
    private static final int SLOTS = 1 << 16;

    /** Senders are in 10.0.0.0/16 and receivers in 10.1.0.0/16. */
    private static final long RECEIVER_BIT = 1 << 16;

    private final Arena arena = Arena.ofShared();
    private final MemorySegment memory = arena.allocate(PacketEmitter.MAX_BYTES, 8);
    private final ByteBuffer bytes = memory.asByteBuffer();
    private final PacketEmitter emitter = new PacketEmitter();
    private final PacketParser parser = new PacketParser();
    private final @Nullable Packet[] packets = new Packet[SLOTS];
    private final @Nullable PacketSink[] destinations = new PacketSink[SLOTS];
    private final long[] writtenNanos = new long[SLOTS];
    private final List<TunDevice> sides = new ArrayList<>();

    /** The slots in the order written, between {@link #oldest} and {@link #next}. */
    private int oldest;

    private int next;

    KernelRouter() {
        try (NetworkNamespace namespace = new NetworkNamespace()) {
            namespace.call(this::configure);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private String configure() {
        if (!Sysctl.set("ipv4/ip_forward", "1")) {
            throw new LinuxException("Cannot turn on forwarding in the new network namespace: /proc/sys is read-only."
                    + " Give a container '--privileged', or '--security-opt systempaths=unconfined'.");
        }
        List<String> lines = new ArrayList<>();
        for (String name : List.of("senders", "receivers")) {
            lines.add("link set " + name + " txqueuelen " + RING_PACKETS + " multicast off up");
            lines.add("route add 10." + sides.size() + ".0.0/16 dev " + name);
            sides.add(TunDevice.open(name));
            Sysctl.set("ipv6/conf/" + name + "/disable_ipv6", "1");
        }
        return SystemProgram.ip(lines.toArray(String[]::new));
    }

    /** For a poller. */
    int[] fds() {
        return sides.stream().mapToInt(TunDevice::fd).toArray();
    }

    /** Those written since the oldest that has neither come out nor been given up. */
    int packetsHeld() {
        return next - oldest;
    }

    private boolean holdsPackets() {
        return oldest != next;
    }

    /** Hands a packet to the kernel; {@link #deliver} takes it on to {@code destination}. */
    void send(Packet packet, PacketSink destination, long nowNanos, SelfMeter self) {
        if (next - oldest == RING_PACKETS) {
            self.count(Incident.OVERRUN);
            return;
        }
        int slot = next & (SLOTS - 1);
        emitter.identifyNext(slot);
        int length = emitter.emit(packet, hasRealPayload(packet) ? packet.payloadBytes : 0, bytes, 0);
        if (sideOf(packet.flow.source()).write(memory.address(), length) < 0) {
            self.count(Incident.REFUSED);
            return;
        }
        packets[slot] = packet;
        destinations[slot] = destination;
        writtenNanos[slot] = nowNanos;
        next++;
    }

    /**
     * Reads from the side on which the oldest packet is due, and passes on what came out there.
     *
     * @return false if nothing had
     */
    boolean deliver(long nowNanos, SelfMeter self) {
        Packet awaited = packets[oldest & (SLOTS - 1)];
        if (awaited == null || sideOf(awaited.flow.destination()).read(memory.address(), bytes.capacity()) < 0) {
            return false;
        }
        int slot = bytes.getChar(IDENTIFICATION_AT);
        Packet packet = packets[slot];
        PacketSink destination = destinations[slot];
        if (packet == null || destination == null) {
            return true;
        }
        forget(slot);
        if (parser.parse(bytes, 0, bytes.getChar(2), packet) != ParseStatus.OK) {
            throw new IllegalStateException("a packet came out of the kernel malformed");
        }
        if (hasRealPayload(packet)) {
            parser.copyPayload(bytes, packet);
        }
        self.onRead(Math.max(0, nowNanos - writtenNanos[slot]));
        destination.accept(packet, nowNanos);
        return true;
    }

    /** Counts the oldest packet as lost, if it was written before this time. */
    void giveUpBefore(long nanos, SelfMeter self) {
        int slot = oldest & (SLOTS - 1);
        if (holdsPackets() && writtenNanos[slot] < nanos) {
            self.count(Incident.OVERRUN);
            forget(slot);
        }
    }

    /** Lets go of the packets of a run that is over. */
    void clear() {
        while (holdsPackets()) {
            forget(oldest & (SLOTS - 1));
        }
        for (TunDevice side : sides) {
            while (side.read(memory.address(), bytes.capacity()) > 0) {}
        }
    }

    private void forget(int slot) {
        packets[slot] = null;
        destinations[slot] = null;
        while (holdsPackets() && packets[oldest & (SLOTS - 1)] == null) {
            oldest++;
        }
    }

    private TunDevice sideOf(Address address) {
        return sides.get((address.low() & RECEIVER_BIT) == 0 ? 0 : 1);
    }

    /** UDP Prague's messages are real. Any other payload stands for a size, and crosses as zeros. */
    private static boolean hasRealPayload(Packet packet) {
        return packet.flow.protocol() == FlowKey.UDP && packet.label.serial == 0;
    }

    @Override
    public void close() {
        sides.forEach(TunDevice::close);
        arena.close();
    }
}
