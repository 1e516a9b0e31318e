package dev.lowtide.live.tcp;

import dev.lowtide.live.bridge.FrameTap;
import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.Libc;
import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.SystemProgram;
import dev.lowtide.live.linux.TunDevice;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.BadInputException;
import dev.lowtide.wire.PacketEmitter;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A host of our own, with one address, on the far side of a TUN interface. It sends and takes TCP segments. */
public final class TunHost implements AutoCloseable {
    private static final Pattern LINK = Pattern.compile("<([^>]*)> mtu (\\d+)");
    private static final int RING_PACKETS = 10_000;
    private static final int MAX_IP_BYTES = 65_535;

    private final Libc libc = new Libc();
    private final TunDevice device;
    private final Address address;
    private final int mtuBytes;
    private final MemorySegment memory = Arena.ofAuto().allocate(PacketEmitter.MAX_BYTES, 8);
    private final ByteBuffer bytes = memory.asByteBuffer();
    private final PacketParser parser = new PacketParser();
    private final PacketEmitter emitter = new PacketEmitter();
    private final long epochOffsetNanos =
            Duration.between(Instant.EPOCH, Instant.now()).toNanos() - System.nanoTime();
    private final @Nullable FrameTap tap;

    /** What a read found. */
    enum Arrival {
        NOTHING,
        SEGMENT,
        /** Another host's packet, another protocol's, or a damaged one. */
        OTHER
    }

    /**
     * Attaches to the interface, in the calling thread's namespace. If there is none, it makes one for as long as this
     * is open, brings it up and routes the address to it.
     *
     * @param kernelAddress an address to give the kernel's side of the interface, if any
     * @param tap sees our segments both ways
     */
    public TunHost(String name, Address address, @Nullable Address kernelAddress, @Nullable FrameTap tap) {
        this.address = address;
        this.tap = tap;
        checkAddress(kernelAddress);
        boolean existed = SystemProgram.IP
                .run("", "-oneline", "link", "show")
                .lines()
                .anyMatch(line -> line.matches("\\d+: " + Pattern.quote(name) + "[:@].*"));
        device = TunDevice.open(name);
        try {
            if (kernelAddress != null) {
                ip("address", "replace", kernelAddress.toString(), "dev", name());
            }
            if (!existed) {
                ip("link", "set", "dev", name(), "txqueuelen", "" + RING_PACKETS);
            }
            if (!existed || kernelAddress != null) {
                ip("link", "set", "dev", name(), "up");
                ip("route", "replace", address.toString(), "dev", name());
            }
            // Asking also makes Linux notice the carrier now, and not up to a second later.
            Matcher link = LINK.matcher(ip("-oneline", "link", "show", "dev", name()));
            if (!link.find() || !List.of(link.group(1).split(",", -1)).contains("UP")) {
                throw new LinuxException(
                        "The interface " + name() + " is down. Bring it up with: ip link set " + name() + " up");
            }
            mtuBytes = Math.min(Integer.parseInt(link.group(2)), MAX_IP_BYTES);
        } catch (RuntimeException e) {
            device.close();
            throw e;
        }
    }

    private void checkAddress(@Nullable Address kernelAddress) {

        if (address.equals(kernelAddress)
                || SystemProgram.IP
                        .run("", "-oneline", "address", "show")
                        .matches("(?s).* inet6? " + Pattern.quote(address.toString()) + "[/ ].*")) {
            throw new BadInputException(address + " is the kernel's, which would answer in our place;"
                    + " give this end an address that no interface has");
        }
    }

    /** Whether one host across a link can have it: it is not unspecified, loopback, multicast or broadcast. */
    public static boolean isUnicast(Address address) {
        if (address.isIpv4()) {
            int first = (int) (address.low() >> 24) & 0xff;
            return first != 0 && first != 127 && first >> 4 != 0xe && (int) address.low() != -1;
        }
        return address.high() >>> 56 != 0xff && (address.high() != 0 || address.low() >>> 1 != 0);
    }

    private static String ip(String... words) {
        return SystemProgram.IP.run("", words);
    }

    public String name() {
        return device.name();
    }

    public Address address() {
        return address;
    }

    public int mtuBytes() {
        return mtuBytes;
    }

    int fd() {
        return device.fd();
    }

    /** Reads one packet, if one waits. */
    Arrival receive(Packet into) {
        int length = device.read(memory.address(), bytes.capacity());
        if (length == -Errno.EAGAIN || length == -Errno.EINTR) {
            return Arrival.NOTHING;
        }
        check(length, "read from ");
        if (parser.parse(bytes, 0, length, into) != ParseStatus.OK
                || into.flow.protocol() != FlowKey.TCP
                || !into.flow.destination().equals(address)
                || !isUnicast(into.flow.source())
                || !parser.checksumsHold(bytes, into)) {
            return Arrival.OTHER;
        }
        parser.copyPayload(bytes, into);
        record(length);
        return Arrival.SEGMENT;
    }

    /** A segment that the kernel refuses, as while the interface is down, is lost like any other. */
    void send(Packet segment) {
        int length = emitter.emit(segment, bytes, 0);
        record(length);
        int result = device.write(memory.address(), length);
        if (result == -Errno.EBADFD) {
            check(result, "write to ");
        }
    }

    private void check(int result, String action) {
        if (result < 0) {
            throw libc.failure(result, action + name(), "The interface was removed.");
        }
    }

    private void record(int length) {
        if (tap != null) {
            tap.see(epochOffsetNanos + System.nanoTime(), bytes, 0, length);
        }
    }

    @Override
    public void close() {
        device.close();
    }
}
