package dev.lowtide.reecn;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The egress dropper (Framework §4.3), which makes understating congestion cost more than it gains. The drafts give it
 * requirements but no algorithm; this one follows the ConEx auditor (draft-wagner-conex-audit-02).
 *
 * <p>Each packet is entered in an account for its flow and in one for its pair of hosts, so a debt outlives a change
 * of ports. A flow with marks overdue loses the share of its packets that it has failed to declare of its marks.
 * Packets that declare congestion always pass, so a sender that pays as soon as it can loses nothing. Not thread-safe.
 */
public final class Dropper {
    public static final Parameter<Long> GRACE = Parameter.of(
            "grace",
            Kinds.time("1ms", "60s"),
            "1s",
            "how long a mark may stay undeclared; at least two of the longest round trips");
    public static final Parameter<Long> HALF_LIFE =
            Parameter.of("half_life", Kinds.time("10ms", "3600s"), "10s", "how fast a debt is forgiven");
    public static final Parameter<Long> FLOWS = Parameter.of(
            "flows",
            Kinds.integer(StateTable.WAYS, 1 << 22),
            "65536",
            "the most flows, and the most pairs of hosts, that have an account of their own");

    /** Off as Framework §4.3 advises: otherwise each change of port would buy the right to hide two marks. */
    public static final Parameter<Boolean> CREDIT_FNE = Parameter.of(
            "credit_fne", Kinds.SWITCH, "off", "whether FNE also pays towards the account of a pair of hosts");

    public static final List<Parameter<?>> PARAMETERS = List.of(GRACE, HALF_LIFE, FLOWS, CREDIT_FNE);

    /** Leaves room for the last marks of an occasional flow whose sender keeps no {@link Arrears}. */
    private static final double HOST_TOLERANCE_BYTES = 4 * 1500;

    private final SeededRandom random;
    private final long salt;
    private final StateTable<Account> flows;
    private final StateTable<Account> hosts;
    private final Account unannounced;

    /** Makes a dropper from values of {@link #PARAMETERS}. */
    public Dropper(Settings settings, SeededRandom random) {
        this.random = random;
        salt = random.nextLong();
        Account.Terms flowTerms = new Account.Terms(settings.get(GRACE), settings.get(HALF_LIFE), true, 0);
        Account.Terms hostTerms = new Account.Terms(
                settings.get(GRACE), settings.get(HALF_LIFE), settings.get(CREDIT_FNE), HOST_TOLERANCE_BYTES);
        flows = new StateTable<>(settings.get(FLOWS).intValue(), () -> new Account(flowTerms));
        hosts = new StateTable<>(settings.get(FLOWS).intValue(), () -> new Account(hostTerms));
        unannounced = new Account(flowTerms);
        unannounced.open(0);
    }

    /** How many accounts it holds: at most twice {@link #FLOWS}. */
    public int accounts() {
        return flows.size() + hosts.size();
    }

    /**
     * Takes a packet that the queue in front of the dropper discarded. Its sender will re-echo the loss, and a sender
     * that overloads the queue must not pay for its marks that way.
     */
    public void onQueueDrop(Packet packet, long nowNanos) {
        // The re-echo of a lost declaration only replaces it. A lost retransmission, though legacy, is a loss.
        if (packet.payloadBytes == 0 || ExtendedEcn.of(packet).isDeclaration()) {
            return;
        }
        Account flow = flows.get(packet.flow.hash(salt), false, nowNanos);
        if (flow == null || !flow.speaksReEcn) {
            return;
        }
        flow.onLoss(packet.ipBytes);
        Account host = hosts.get(packet.flow.hostsHash(salt), false, nowNanos);
        if (host != null) {
            host.onLoss(packet.ipBytes);
        }
    }

    /** Why the packet must be dropped, or null to forward it. */
    public @Nullable Sanction judge(Packet packet, long nowNanos) {
        ExtendedEcn codepoint = ExtendedEcn.of(packet);
        if (codepoint.isLegacy()) {
            return null;
        }
        // State is set up only by a packet that its sender has paid for.
        boolean paid = codepoint.isDeclaration();
        Account host = hosts.get(packet.flow.hostsHash(salt), paid, nowNanos);
        Account flow = flows.get(packet.flow.hash(salt), paid, nowNanos);
        Account source = host != null || flow != null ? host : unannounced;
        if (source != null) {
            source.enter(codepoint, packet.ipBytes, nowNanos);
        }
        if (flow != null) {
            flow.enter(codepoint, packet.ipBytes, nowNanos);
            flow.speaksReEcn |= codepoint != ExtendedEcn.CANCELLED;
            if (codepoint == ExtendedEcn.FNE || !flow.seenAgain) {
                flow.inherits = host != null && host.hasBadRecord(nowNanos);
            }
        }
        if (paid) {
            return null;
        }
        double own = flow == null ? 0 : flow.shortfall();
        double inherited = source != null && (flow == null || flow.inherits) ? source.shortfall() : 0;
        if (!random.chance(Math.max(own, inherited))) {
            return null;
        }
        // A dropped mark is already on the books; its sender will re-echo the loss in its place.
        int lostBytes = codepoint.isMarked() ? 0 : packet.ipBytes;
        if (flow != null) {
            flow.onLoss(lostBytes);
        }
        if (source != null) {
            source.onLoss(lostBytes);
        }
        if (flow == null && host == null) {
            return Sanction.UNANNOUNCED;
        }
        return own >= inherited ? Sanction.NEGATIVE_FLOW : Sanction.NEGATIVE_SOURCE;
    }
}
