package dev.lowtide.reecn;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The ingress policer (Framework §4.4 and Appendix B). It limits the congestion that a user causes, however many flows
 * that takes, and leaves the bit rate alone: only packets that declare congestion use up the allowance. It also limits
 * the rates of FNE (§5.3) and of legacy traffic (§7). Not thread-safe.
 */
public final class Policer {
    /** What is held to account. */
    public enum Scope {
        USER,
        FLOW
    }

    public static final Parameter<Scope> PER = Parameter.of(
            "per", Kinds.choice(Scope.class), "user", "hold each user to an allowance, or each flow to TCP's rate");
    public static final Parameter<Long> ALLOWANCE = Parameter.of(
            "allowance",
            Kinds.rate("1bit", "1Tbit"),
            "24kbit",
            "the rate at which a user may declare congestion; 12kbit is one full packet a second");
    public static final Parameter<Long> BURST =
            Parameter.of("burst", Kinds.bytes("1", "1TB"), "256kB", "how much unused allowance a user can save");
    public static final Parameter<Boolean> CHARGE_FNE = Parameter.of(
            "charge_fne", Kinds.SWITCH, "on", "whether the FNE packets that start a flow use up the allowance");
    public static final Parameter<Long> FNE_PER_SECOND = Parameter.of(
            "fne_per_second",
            Kinds.integer(1, 1_000_000_000),
            "1000",
            "the most FNE packets that a user may send in a second");
    public static final Parameter<Long> LEGACY_RATE = Parameter.optional(
            "legacy_rate",
            Kinds.rate("1bit", "1Tbit"),
            "a limit on all legacy traffic together, which includes ACKs and retransmissions");
    public static final Parameter<Long> RTT = Parameter.of(
            "rtt", Kinds.time("1us", "10s"), "20ms", "per flow: the round trip of the TCP to compare with");
    public static final Parameter<Double> TOLERANCE = Parameter.of(
            "tolerance", Kinds.number("0.01", "1000"), "1.5", "per flow: how many times that TCP's rate is allowed");
    public static final Parameter<Long> DEPTH =
            Parameter.of("depth", Kinds.time("1ms", "3600s"), "5s", "per flow: the time over which the rate is judged");
    public static final Parameter<Long> ENTRIES = Parameter.of(
            "entries",
            Kinds.integer(StateTable.WAYS, 1 << 22),
            "65536",
            "the most users, and the most flows, that are policed apart; the rest share one bucket");
    public static final List<Parameter<?>> PARAMETERS =
            List.of(PER, ALLOWANCE, BURST, CHARGE_FNE, FNE_PER_SECOND, LEGACY_RATE, RTT, TOLERANCE, DEPTH, ENTRIES);

    private static final double LEGACY_BURST_SECONDS = 0.1;

    private static final class User extends StateTable.Entry {
        final TokenBucket congestionBytes;
        final TokenBucket fnePackets;

        User(TokenBucket congestionBytes, TokenBucket fnePackets) {
            this.congestionBytes = congestionBytes;
            this.fnePackets = fnePackets;
        }

        @Override
        void open(long nowNanos) {
            congestionBytes.fill(nowNanos);
            fnePackets.fill(nowNanos);
        }
    }

    private final StateTable<User> users;
    private final User others;
    private final boolean chargesFne;
    private final @Nullable FlowPolicer flows;
    private final @Nullable TokenBucket legacyBytes;

    /** Makes a policer from values of {@link #PARAMETERS}. */
    public Policer(Settings settings, SeededRandom random) {
        double bytesPerSecond = settings.get(ALLOWANCE) / 8.0;
        long burstBytes = settings.get(BURST);
        long fnePerSecond = settings.get(FNE_PER_SECOND);
        Supplier<User> factory = () -> new User(
                new TokenBucket(bytesPerSecond, (double) burstBytes),
                new TokenBucket((double) fnePerSecond, (double) fnePerSecond));
        users = new StateTable<>(settings.get(ENTRIES).intValue(), factory);
        others = factory.get();
        chargesFne = settings.get(CHARGE_FNE);
        flows = settings.get(PER) == Scope.FLOW ? new FlowPolicer(settings, random.nextLong()) : null;
        legacyBytes = settings.find(LEGACY_RATE)
                .map(rate -> new TokenBucket(rate / 8.0, rate / 8.0 * LEGACY_BURST_SECONDS))
                .orElse(null);
    }

    /**
     * Why the packet must be dropped, or null to forward it.
     *
     * @param user any number that is the same for all of one user's packets
     */
    public @Nullable Sanction judge(Packet packet, long user, long nowNanos) {
        ExtendedEcn codepoint = ExtendedEcn.of(packet);
        if (codepoint.isLegacy()) {
            return legacyBytes == null || spend(legacyBytes, packet.ipBytes, nowNanos) ? null : Sanction.LEGACY_LIMIT;
        }
        if (codepoint == ExtendedEcn.FNE && !spend(bucketsOf(user, nowNanos).fnePackets, 1, nowNanos)) {
            return Sanction.FNE_LIMIT;
        }
        if (flows != null) {
            return flows.admits(packet.flow, codepoint, nowNanos) ? null : Sanction.OVER_FLOW_RATE;
        }
        boolean charged = codepoint.isBlanked() || (chargesFne && codepoint == ExtendedEcn.FNE);
        return !charged || spend(bucketsOf(user, nowNanos).congestionBytes, packet.ipBytes, nowNanos)
                ? null
                : Sanction.OVER_ALLOWANCE;
    }

    private User bucketsOf(long user, long nowNanos) {
        // An odd multiplier spreads small numbers over the table, and keeps distinct users distinct.
        User known = users.get(user * 0x9e3779b97f4a7c15L, true, nowNanos);
        return known == null ? others : known;
    }

    private static boolean spend(TokenBucket bucket, int tokens, long nowNanos) {
        boolean allowed = bucket.hasTokens(nowNanos);
        if (allowed) {
            bucket.take(tokens);
        }
        return allowed;
    }
}
