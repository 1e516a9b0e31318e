package dev.lowtide.capture.audit;

import dev.lowtide.packet.Ecn;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Packets by two ECN fields: inner and outer, or before and after a path. */
public final class EcnPairs {
    private final long[] counts = new long[16];

    EcnPairs() {}

    void add(Ecn first, Ecn second, long packets) {
        counts[first.bits() << 2 | second.bits()] += packets;
    }

    public long of(Ecn first, Ecn second) {
        return counts[first.bits() << 2 | second.bits()];
    }

    /** The packets whose pair passes a test. */
    public long where(BiPredicate<Ecn, Ecn> test) {
        return IntStream.range(0, 16)
                .filter(cell -> test.test(Ecn.ofBits(cell >> 2), Ecn.ofBits(cell)))
                .mapToLong(cell -> counts[cell])
                .sum();
    }

    /** The counts by the second field alone. */
    public EcnCounts second() {
        EcnCounts sums = new EcnCounts();
        for (int cell = 0; cell < 16; cell++) {
            sums.add(Ecn.ofBits(cell), counts[cell]);
        }
        return sums;
    }
}
