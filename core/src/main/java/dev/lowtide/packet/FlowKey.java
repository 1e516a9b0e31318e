package dev.lowtide.packet;

/**
 * The five-tuple of one direction of a flow. Packets share the instance, so that they stay small.
 *
 * @param protocol the IP protocol number
 * @param source the sender's address
 * @param sourcePort the sender's port, or 0 where the protocol has none
 * @param destination the receiver's address
 * @param destinationPort the receiver's port, or 0 where the protocol has none
 */
public record FlowKey(int protocol, Address source, int sourcePort, Address destination, int destinationPort) {
    /** The protocol number of TCP. */
    public static final int TCP = 6;

    /** The protocol number of UDP. */
    public static final int UDP = 17;

    /** The protocol number of IPsec's ESP. */
    public static final int ESP = 50;

    /** The key of a packet that has not been filled in. */
    public static final FlowKey NONE = new FlowKey(0, Address.ipv4(0), 0, Address.ipv4(0), 0);

    /** The key of the other direction. */
    public FlowKey reversed() {
        return new FlowKey(protocol, destination, destinationPort, source, sourcePort);
    }

    /** The size of the IP header, without options. */
    public int ipHeaderBytes() {
        return source.isIpv4() ? 20 : 40;
    }

    /** A well-mixed hash that is the same on every JVM; another salt gives unrelated collisions. */
    public long hash(long salt) {
        return hash(salt, (long) protocol << 32 | (long) sourcePort << 16 | destinationPort);
    }

    /** Like {@link #hash}, but the same for every flow from this source to this destination. */
    public long hostsHash(long salt) {
        return hash(salt, 0);
    }

    private long hash(long salt, long ports) {
        long hash = SeededRandom.mix(salt ^ ports ^ Long.rotateLeft(source.high(), 40));
        hash = SeededRandom.mix(hash ^ source.low());
        return SeededRandom.mix((hash + destination.high()) ^ destination.low());
    }
}
