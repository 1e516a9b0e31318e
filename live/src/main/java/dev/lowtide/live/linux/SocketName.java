package dev.lowtide.live.linux;

import dev.lowtide.packet.Address;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;

/** One socket's {@code sockaddr_in} or {@code sockaddr_in6}, and the interfaces of its link-local peers. Thread-safe. */
final class SocketName {
    static final int BYTES = 28;
    static final ValueLayout.OfInt NETWORK_INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);
    static final ValueLayout.OfLong NETWORK_LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);

    private static final ValueLayout.OfChar NETWORK_CHAR = ValueLayout.JAVA_CHAR.withOrder(ByteOrder.BIG_ENDIAN);
    private static final int IPV4_BYTES = 16;
    private static final int SCOPE = 24;
    private static final int MAX_SCOPES = 4096;
    private static final long MAPPED = Address.ipv4(0).low();

    private final boolean ipv6;
    private final Map<Address, Integer> scopes = new LinkedHashMap<>(16, 0.75f, true);

    SocketName(boolean ipv6) {
        this.ipv6 = ipv6;
    }

    boolean isIpv6() {
        return ipv6;
    }

    /** Returns the length. An IPv6 address is written as one even for an IPv4 socket, so that Linux refuses it. */
    int write(MemorySegment memory, long at, Address address, int port) {
        memory.set(NETWORK_CHAR, at + 2, (char) port);
        if (!ipv6 && address.isIpv4()) {
            memory.set(ValueLayout.JAVA_SHORT, at, (short) Libc.AF_INET);
            memory.set(NETWORK_INT, at + 4, (int) address.low());
            return IPV4_BYTES;
        }
        memory.set(ValueLayout.JAVA_SHORT, at, (short) Libc.AF_INET6);
        memory.set(ValueLayout.JAVA_INT, at + 4, 0);
        memory.set(NETWORK_LONG, at + 8, address.high());
        memory.set(NETWORK_LONG, at + 16, address.low());
        memory.set(ValueLayout.JAVA_INT, at + SCOPE, scopeOf(address));
        return BYTES;
    }

    static int readPort(MemorySegment memory, long at) {
        return memory.get(NETWORK_CHAR, at + 2);
    }

    /** Returns {@code likely} itself if that is the address. */
    Address readAddress(MemorySegment memory, long at, Address likely) {
        Address address = readBareAddress(memory, at + (ipv6 ? 8 : 4), likely);
        if (isLinkLocal(address)) {
            remember(address, memory.get(ValueLayout.JAVA_INT, at + SCOPE));
        }
        return address;
    }

    /** Reads an {@code in_addr} or {@code in6_addr}. */
    Address readBareAddress(MemorySegment memory, long at, Address likely) {
        long high = ipv6 ? memory.get(NETWORK_LONG, at) : 0;
        long low =
                ipv6 ? memory.get(NETWORK_LONG, at + 8) : MAPPED | Integer.toUnsignedLong(memory.get(NETWORK_INT, at));
        return high == likely.high() && low == likely.low() ? likely : new Address(high, low);
    }

    Address learn(InetAddress given) {
        Address address = UdpSocket.addressOf(given);
        if (given instanceof Inet6Address scoped && scoped.getScopeId() != 0) {
            remember(address, scoped.getScopeId());
        }
        return address;
    }

    InetAddress inetAddress(Address address) {
        byte[] bytes = ByteBuffer.allocate(16)
                .putLong(address.high())
                .putLong(address.low())
                .array();
        try {
            int scope = scopeOf(address);
            return scope == 0 ? InetAddress.getByAddress(bytes) : Inet6Address.getByAddress(null, bytes, scope);
        } catch (UnknownHostException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static boolean isLinkLocal(Address address) {
        return address.high() >>> 54 == 0xfe80 >>> 6;
    }

    private int scopeOf(Address address) {
        if (!isLinkLocal(address)) {
            return 0;
        }
        synchronized (this) {
            return scopes.getOrDefault(address, 0);
        }
    }

    private synchronized void remember(Address address, int scope) {
        scopes.put(address, scope);
        if (scopes.size() > MAX_SCOPES) {
            scopes.remove(scopes.keySet().iterator().next());
        }
    }
}
