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
    public static final List<Parameter<?>> PARAMETERS = List.of(GRACE, HALF_LIFE, FLOWS);

    /** A flow's two FNE packets (§6.1.4). */
    private static final double FLOW_SAVINGS_BYTES = 2 * 1500;

    /** The last marks of a flow are never re-echoed; the unused FNE packets of its hosts' other flows pay for them. */
    private static final double HOST_SAVINGS_BYTES = 64 * 1500;

    private final SeededRandom random;
    private final long salt;
    private final StateTable<Account> flows;
    private final StateTable<Account> hosts;
    private final Account unannounced;

    /** Makes a dropper from values of {@link #PARAMETERS}. */
    public Dropper(Settings settings, SeededRandom random) {
        this.random = random;
        salt = random.nextLong();
        Account.Terms flowTerms = new Account.Terms(settings.get(GRACE), settings.get(HALF_LIFE), FLOW_SAVINGS_BYTES);
        Account.Terms hostTerms = new Account.Terms(settings.get(GRACE), settings.get(HALF_LIFE), HOST_SAVINGS_BYTES);
        flows = new StateTable<>(settings.get(FLOWS).intValue(), () -> new Account(flowTerms));
        hosts = new StateTable<>(settings.get(FLOWS).intValue(), () -> new Account(hostTerms));
        unannounced = new Account(flowTerms);
        unannounced.open(0);
    }

    /** How many accounts it holds: at most twice {@link #FLOWS}. */
    public int accounts() {
        return flows.size() + hosts.size();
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
        if (flow != null) {
            flow.onDrop(codepoint, packet.ipBytes);
        }
        if (source != null) {
            source.onDrop(codepoint, packet.ipBytes);
        }
        if (flow == null && host == null) {
            return Sanction.UNANNOUNCED;
        }
        return own >= inherited ? Sanction.NEGATIVE_FLOW : Sanction.NEGATIVE_SOURCE;
    }
}
