package dev.lowtide.capture.audit;

import dev.lowtide.packet.Ecn;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the path between two captures did to some packets. Codepoints are those with which they entered it. */
public final class PathEffect {
    private final EcnPairs changes = new EcnPairs();
    private final EcnCounts dropped = new EcnCounts();
    private final Map<Ecn, List<Samples.View>> delays = new EnumMap<>(Ecn.class);
    private long unmatched;

    PathEffect() {}

    void add(Crossing flow, boolean backwards) {
        for (int cell = 0; cell < 16; cell++) {
            Samples lags = flow.lags[cell];
            if (lags != null) {
                Ecn first = Ecn.ofBits(cell >> 2);
                Ecn second = Ecn.ofBits(cell);
                changes.add(backwards ? second : first, backwards ? first : second, flow.pairs.of(first, second));
                delays.computeIfAbsent(backwards ? second : first, ecn -> new ArrayList<>())
                        .add(new Samples.View(
                                lags, backwards ? -1 : 1, backwards ? -flow.maxLagNanos : flow.minLagNanos));
            }
        }
        EcnCounts vanished = flow.missed[backwards ? 1 : 0];
        unmatched += flow.unmatched + flow.missed[backwards ? 0 : 1].total();
        if (flow.matched == 0 || flow.resegmented) {
            unmatched += vanished.total();
        } else {
            dropped.add(vanished);
        }
    }

    void addUnmatched(long packets) {
        unmatched += packets;
    }

    /** The packets in both captures, by their ECN field before and after. */
    public EcnPairs changes() {
        return changes;
    }

    public long matched() {
        return changes.where((before, after) -> true);
    }

    public long marked() {
        return changes.where((before, after) -> after == Ecn.CE && before.isCapable() && before != after);
    }

    public long bleached() {
        return changes.where((before, after) -> before.isCapable() && !after.isCapable());
    }

    /** The packets with any other change. */
    public long remarked() {
        return changes.where((before, after) -> before != after) - marked() - bleached();
    }

    public EcnCounts dropped() {
        return dropped;
    }

    /** The packets in only one capture that prove nothing: at its edges, downstream only, or of a flow that the other lacks. */
    public long unmatched() {
        return unmatched;
    }

    /** The one-way delay, which is only as good as the agreement of the two clocks. */
    public @Nullable Spread delay(Ecn before) {
        return Samples.spread(delays.getOrDefault(before, List.of()).stream()
                .map(view -> new Samples.View(view.samples(), view.sign(), 0))
                .toList());
    }

    /** The delay above each flow's least, which no offset between the clocks affects. */
    public @Nullable Spread queueDelay(Ecn before) {
        return Samples.spread(delays.getOrDefault(before, List.of()));
    }
}
