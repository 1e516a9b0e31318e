package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Address;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;

/**
 * A block of addresses.
 *
 * @param address an address in the block
 * @param bits how many leading bits of the 128 must match
 */
record Prefix(Address address, int bits) {
    static final Kind<Prefix> KIND = new Kind<>("ADDRESS[/BITS]", Prefix::parse, Prefix::toString);

    private static final int IPV4_OFFSET_BITS = 96;

    private static Prefix parse(String text) {
        String[] parts = text.split("/", 2);
        Address address = Address.parse(parts[0]);
        int offset = address.isIpv4() ? IPV4_OFFSET_BITS : 0;
        return new Prefix(
                address,
                parts.length == 1
                        ? 128
                        : offset
                                + Kinds.integer(0, 128 - offset).parse(parts[1]).intValue());
    }

    boolean contains(Address other) {
        int commonBits = address.high() == other.high()
                ? 64 + Long.numberOfLeadingZeros(address.low() ^ other.low())
                : Long.numberOfLeadingZeros(address.high() ^ other.high());
        return commonBits >= bits && address.isIpv4() == other.isIpv4();
    }

    @Override
    public String toString() {
        return address + "/" + (address.isIpv4() ? bits - IPV4_OFFSET_BITS : bits);
    }
}
