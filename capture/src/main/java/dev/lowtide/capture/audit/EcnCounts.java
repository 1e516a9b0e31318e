package dev.lowtide.capture.audit;

import dev.lowtide.packet.Ecn;
import java.util.Arrays;

/** Packets by their ECN field. */
public final class EcnCounts {
    private final long[] counts = new long[4];

    EcnCounts() {}

    void add(Ecn ecn, long packets) {
        counts[ecn.bits()] += packets;
    }

    void add(EcnCounts other) {
        Arrays.setAll(counts, bits -> counts[bits] + other.counts[bits]);
    }

    public long of(Ecn ecn) {
        return counts[ecn.bits()];
    }

    public long total() {
        return counts[0] + counts[1] + counts[2] + counts[3];
    }

    long capable() {
        return total() - of(Ecn.NOT_ECT);
    }
}
