package dev.lowtide.param;

/**
 * A level of queue, in whichever dimension the user chose.
 *
 * @param value how many of the unit
 * @param unit what is counted
 */
public record Amount(long value, Unit unit) {
    /** What an amount counts. */
    public enum Unit {
        /** Nanoseconds of waiting. */
        NANOS,
        /** Bytes in the queue. */
        BYTES,
        /** Packets in the queue. */
        PACKETS
    }

    /** Refuses a negative value. */
    public Amount {
        if (value < 0) {
            throw new BadInputException("an amount cannot be negative");
        }
    }
}
