package dev.lowtide.tunnel;

import dev.lowtide.packet.Ecn;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One cell of RFC 6040's Figure 4: what an egress does with a pair of ECN fields.
 *
 * @param outgoing the field of the forwarded packet, or null if the packet must be dropped
 * @param alarm whether the pair should be reported
 */
public record Decapsulation(@Nullable Ecn outgoing, Alarm alarm) {
    /** How suspect a pair is. No standard ingress and no standard marking lead to a pair that raises an alarm. */
    public enum Alarm {
        NONE,
        /** The figure's (!). */
        POSSIBLY_DANGEROUS,
        /** The figure's (!!!). */
        DANGEROUS
    }

    private static final List<Decapsulation> CELLS = IntStream.range(0, 16)
            .mapToObj(cell -> derive(Ecn.ofBits(cell >> 2), Ecn.ofBits(cell)))
            .toList();

    /** Looks up a pair, without allocating. */
    public static Decapsulation of(Ecn inner, Ecn outer) {
        return CELLS.get(inner.bits() << 2 | outer.bits());
    }

    private static Decapsulation derive(Ecn inner, Ecn outer) {
        return switch (inner) {
            case NOT_ECT ->
                new Decapsulation(outer == Ecn.CE ? null : inner, outer.isCapable() ? Alarm.DANGEROUS : Alarm.NONE);
            case ECT0 -> new Decapsulation(outer.isCapable() ? outer : inner, Alarm.NONE);
            case ECT1 ->
                new Decapsulation(
                        outer == Ecn.CE ? outer : inner, outer == Ecn.ECT0 ? Alarm.POSSIBLY_DANGEROUS : Alarm.NONE);
            case CE -> new Decapsulation(inner, outer == Ecn.ECT1 ? Alarm.DANGEROUS : Alarm.NONE);
        };
    }
}
