package dev.lowtide.tunnel;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.Arrays;
import java.util.List;

/**
 * Both ends of one direction of a tunnel. It changes packets in place, and a packet can be in only one tunnel at a
 * time. The outer header carries the inner DSCP. Not thread-safe.
 */
public final class Tunnel {
    public static final Parameter<IngressMode> MODE = Parameter.of(
                    "mode",
                    Kinds.choice(IngressMode.class),
                    "normal",
                    "the outer ECN field: a copy, Not-ECT, or a copy with CE reset")
            .alias("ingress");
    public static final Parameter<EgressMode> EGRESS = Parameter.of(
            "egress",
            Kinds.choice(EgressMode.class),
            "normal",
            "whether the egress passes on the outer ECN field or discards it");
    public static final Parameter<Long> OVERHEAD = Parameter.of(
            "overhead",
            Kinds.bytes("0", "1kB"),
            "20",
            "the bytes added to each packet: 20 for IP in IP, 60 for WireGuard over IPv4");
    public static final Parameter<Long> REPLAY_WINDOW = Parameter.of(
            "replay_window",
            Kinds.packets(0, 1 << 20),
            "0",
            "drop packets that this many later ones overtook; 0 is off, and IPsec's default is 64");
    public static final Parameter<Associations> ASSOCIATIONS = Parameter.of(
            "associations",
            Kinds.choice(Associations.class),
            "one",
            "one replay window for all, one per DSCP, or one each for L4S and Classic");
    public static final List<Parameter<?>> PARAMETERS = List.of(MODE, EGRESS, OVERHEAD, REPLAY_WINDOW, ASSOCIATIONS);

    /** The association travels above the sequence number, like ESP's index, so no change to a header moves it. */
    private static final int SEQUENCE_BITS = 56;

    private final FlowKey outerFlow;
    private final IngressMode mode;
    private final EgressMode egress;
    private final int overheadBytes;
    private final Associations associations;
    private final long[] lastSent;
    private final ReplayWindow[] windows;
    private long encapsulated;
    private long forwarded;
    private long tooOld;
    private long duplicates;
    private long ecnDrops;
    private long lostMarks;
    private long dangerous;
    private long possiblyDangerous;
    private long reFlagChanges;

    /** Makes a tunnel from values of {@link #PARAMETERS}; inside it, every packet belongs to {@code outerFlow}. */
    public Tunnel(Settings settings, FlowKey outerFlow) {
        this.outerFlow = outerFlow;
        mode = settings.get(MODE);
        egress = settings.get(EGRESS);
        overheadBytes = settings.get(OVERHEAD).intValue();
        associations = settings.get(ASSOCIATIONS);
        lastSent = new long[associations.count()];
        windows = new ReplayWindow[associations.count()];
        Arrays.setAll(
                windows, index -> new ReplayWindow(settings.get(REPLAY_WINDOW).intValue()));
    }

    /** What the tunnel adds to {@code ipBytes}, and so to the largest packet on the links inside it. */
    public int overheadBytes() {
        return overheadBytes;
    }

    public void encapsulate(Packet packet) {
        packet.label.inner().flow = packet.flow;
        packet.label.inner().ecn = packet.ecn;
        packet.label.inner().reFlag = packet.reFlag;
        packet.reFlag &= mode == IngressMode.NORMAL;
        packet.flow = outerFlow;
        packet.ecn = mode.outer(packet.ecn);
        packet.ipBytes += overheadBytes;
        int association = associations.indexOf(packet.dscp, packet.ecn);
        lastSent[association]++;
        packet.label.inner().sequence = (long) association << SEQUENCE_BITS | lastSent[association];
        encapsulated++;
    }

    /**
     * Restores a packet that this tunnel encapsulated, and says whether to forward it. If not, the caller drops it; its
     * flow and size are restored either way.
     */
    public boolean decapsulate(Packet packet) {
        Ecn outer = packet.ecn;
        reFlagChanges += packet.reFlag != packet.label.inner().reFlag ? 1 : 0;
        packet.reFlag = packet.label.inner().reFlag;
        packet.flow = packet.label.inner().flow;
        packet.ecn = packet.label.inner().ecn;
        packet.ipBytes -= overheadBytes;
        if (!isFresh(packet.label.inner().sequence) || !propagate(outer, packet)) {
            return false;
        }
        forwarded++;
        return true;
    }

    private boolean isFresh(long sequence) {
        ReplayWindow.Verdict verdict =
                windows[(int) (sequence >>> SEQUENCE_BITS)].admit(sequence & ((1L << SEQUENCE_BITS) - 1));
        tooOld += verdict == ReplayWindow.Verdict.TOO_OLD ? 1 : 0;
        duplicates += verdict == ReplayWindow.Verdict.DUPLICATE ? 1 : 0;
        return verdict == ReplayWindow.Verdict.FRESH;
    }

    private boolean propagate(Ecn outer, Packet packet) {
        if (egress == EgressMode.LEGACY) {
            lostMarks += outer == Ecn.CE && packet.ecn != Ecn.CE ? 1 : 0;
            return true;
        }
        if (outer == Ecn.CE && packet.ecn == Ecn.NOT_ECT && packet.reFlag) {
            // Re-ECN's FNE is ECN-capable, although its field says otherwise (re-ECN §5.3).
            packet.ecn = Ecn.CE;
            return true;
        }
        Decapsulation cell = Decapsulation.of(packet.ecn, outer);
        dangerous += cell.alarm() == Decapsulation.Alarm.DANGEROUS ? 1 : 0;
        possiblyDangerous += cell.alarm() == Decapsulation.Alarm.POSSIBLY_DANGEROUS ? 1 : 0;
        Ecn outgoing = cell.outgoing();
        if (outgoing == null) {
            ecnDrops++;
            return false;
        }
        packet.ecn = outgoing;
        return true;
    }

    /**
     * A tunnel's counts of packets.
     *
     * @param encapsulated those that entered
     * @param forwarded those that left
     * @param tooOld those dropped for arriving behind the replay window
     * @param duplicates those dropped as replays
     * @param ecnDrops those dropped for CE around a packet that is not ECN-capable
     * @param lostMarks those whose mark a legacy egress discarded
     * @param dangerous those with a pair of ECN fields that RFC 6040 calls always potentially dangerous
     * @param possiblyDangerous those with a pair that it calls possibly dangerous
     * @param reFlagChanges those whose outer RE flag differed from the inner, which only a normal ingress copies (re-ECN
     *     §5.6)
     */
    public record Counters(
            long encapsulated,
            long forwarded,
            long tooOld,
            long duplicates,
            long ecnDrops,
            long lostMarks,
            long dangerous,
            long possiblyDangerous,
            long reFlagChanges) {}

    /** The counts since the start. Alarms are only counted, so they cannot flood a log (RFC 6040 §4.2). */
    public Counters counters() {
        return new Counters(
                encapsulated,
                forwarded,
                tooOld,
                duplicates,
                ecnDrops,
                lostMarks,
                dangerous,
                possiblyDangerous,
                reFlagChanges);
    }
}
