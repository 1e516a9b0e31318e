package dev.lowtide.metrics;

import dev.lowtide.packet.Packet;
import dev.lowtide.reecn.CongestionTally;
import dev.lowtide.reecn.ExtendedEcn;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.Accountability;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;

/** What one flow in a re-ECN domain caused, declared and lost to sanctions. */
final class AccountMeter {
    private final boolean speaksReEcn;
    private final Map<Sanction, Counter> sanctions = new EnumMap<>(Sanction.class);
    private CongestionTally tally = new CongestionTally();

    AccountMeter(boolean speaksReEcn) {
        this.speaksReEcn = speaksReEcn;
    }

    /** A legacy flow's marked packets look like CE(0), but declare nothing. */
    void onArrival(Packet packet) {
        if (speaksReEcn) {
            tally.add(ExtendedEcn.of(packet), packet.ipBytes);
        }
    }

    /** What the dropper takes has crossed the whole path, and done its harm. */
    void onSanction(Packet packet, Sanction cause) {
        sanctions.computeIfAbsent(cause, unused -> new Counter()).add(1);
        if (cause.isByDropper()) {
            onArrival(packet);
        }
    }

    void endWarmup() {
        sanctions.clear();
        tally = new CongestionTally();
    }

    Accountability result() {
        Map<Sanction, Long> packets = new EnumMap<>(Sanction.class);
        sanctions.forEach((cause, counter) -> packets.put(cause, counter.total()));
        return new Accountability(
                tally.markedBytes(),
                tally.blankedBytes() + tally.cautiousBytes(),
                Collections.unmodifiableMap(packets));
    }
}
