package dev.lowtide.cc.prague;

/**
 * Integer division that carries its remainder into the next one, so that small steps add up. Values are packets in
 * fixed point.
 */
final class Carry {
    /** Windows and averages are in 2^-24 packets. */
    static final int FINE_BITS = 24;

    static final long ONE = 1L << FINE_BITS;

    /** Counts that multiply or divide them are in 2^-8 packets, which keeps products within 64 bits. */
    static final int COARSE_BITS = 8;

    static final int FINE_PER_COARSE_BITS = FINE_BITS - COARSE_BITS;

    private long remainder;

    /**
     * Returns value * numerator / denominator, rounded down, for a value of either sign. The remainder stays in
     * [0, denominator). When the denominator changes it changes its meaning, by less than 2^-24 packets.
     */
    long scale(long value, long numerator, long denominator) {
        long product = value * numerator;
        if (Math.multiplyHigh(value, numerator) != product >> 63 || Math.abs(product) > Long.MAX_VALUE / 2) {
            // So large a value does not miss the part of it that this rounds away.
            return value / denominator * numerator;
        }
        long total = product + Math.min(remainder, denominator - 1);
        long quotient = Math.floorDiv(total, denominator);
        remainder = total - quotient * denominator;
        return quotient;
    }
}
