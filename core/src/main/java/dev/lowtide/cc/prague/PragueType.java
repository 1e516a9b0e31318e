package dev.lowtide.cc.prague;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;

/** Registers the two Pragues. They are the same parts with different defaults. */
public abstract class PragueType implements CongestionControlType {
    /** How marks are averaged and answered. */
    enum Ewma {
        /** The average moves on every ACK, and the decrease is spread over the round. */
        ACK,
        /** The average moves on every ACK, and the window is cut once per round. */
        ACK_ONCE,
        /** The average moves once per round, as in DCTCP. */
        ROUND
    }

    /** {@code prague}: every improvement on. */
    public static final class Best extends PragueType {
        public Best() {
            super(true);
        }

        @Override
        public String name() {
            return "prague";
        }

        @Override
        public String summary() {
            return "Prague with a per-ACK moving average and every RFC 9331 requirement";
        }
    }

    /** {@code prague-linux}: the behaviour of the Linux reference, as a baseline. */
    public static final class Linux extends PragueType {
        public Linux() {
            super(false);
        }

        @Override
        public String name() {
            return "prague-linux";
        }

        @Override
        public String summary() {
            return "Prague as the Linux reference behaves";
        }
    }

    final Parameter<Ewma> ewma;
    final Parameter<Double> gain = Parameter.of(
            "gain", Kinds.number("1/256", "1"), "1/16", "the weight of a round in the moving average of marks, as 1/N");
    final Parameter<Double> alphaFloor = Parameter.of(
            "alpha_floor", Kinds.number("0", "1"), "0", "the least share of marks to assume; early DCTCP had 15/1024");
    final Parameter<Long> virtualRtt = Parameter.of(
            "virtual_rtt",
            Kinds.time("0ms", "1s"),
            "25ms",
            "flows with a shorter round trip take the rate of one with this; 0ms turns it off");
    final Parameter<Long> virtualRttAfter = Parameter.of(
            "virtual_rtt_after",
            Kinds.integer(0, 1_000_000),
            "500",
            "rounds after slow start before virtual_rtt applies; with fractional, half a second at most");
    final Parameter<Boolean> fallback;
    final Parameter<Boolean> proportional;
    final Parameter<Boolean> search;
    final Parameter<Boolean> burstFilter;
    final Parameter<Boolean> fractional;
    final Parameter<Boolean> smoothStart;
    final Parameter<Long> burst = Parameter.of(
            "burst", Kinds.time("0us", "10ms"), "250us", "how much is sent back to back, as with segmentation offload");
    final Parameter<Long> minBurst;
    final Parameter<Boolean> ectControl =
            Parameter.of("ect_control", Kinds.SWITCH, "on", "send ACKs and retransmissions as ECT(1) too (ECN++)");
    final Parameter<Boolean> audit;

    private PragueType(boolean best) {
        String onIfBest = best ? "on" : "off";
        ewma = Parameter.of(
                "ewma",
                Kinds.choice(Ewma.class),
                best ? "ack" : "round",
                "when the average of marks moves, and how the window follows");

        fallback = Parameter.of(
                "fallback", Kinds.SWITCH, onIfBest, "detect a Classic ECN bottleneck and share it like Reno");
        proportional = Parameter.of("proportional", Kinds.SWITCH, onIfBest, "shed a sudden queue at once");
        search = Parameter.of("search", Kinds.SWITCH, onIfBest, "grow faster when the marks stop");
        burstFilter =
                Parameter.of("burst_filter", Kinds.SWITCH, onIfBest, "discount marks that a passing burst caused");
        fractional =
                Parameter.of("fractional", Kinds.SWITCH, onIfBest, "let the window fall below one packet, by pacing");
        smoothStart = Parameter.of(
                "smooth_start", Kinds.SWITCH, onIfBest, "pace slow start evenly, and leave it with one cut");
        minBurst = Parameter.of(
                "min_burst", Kinds.packets(1, 64), best ? "1p" : "2p", "the smallest burst, however low the rate");
        audit = Parameter.of(
                "audit", Kinds.SWITCH, onIfBest, "check that the receiver reports marks, while a queue stands");
    }

    @Override
    public final List<Parameter<?>> parameters() {
        return List.of(
                ewma,
                gain,
                alphaFloor,
                virtualRtt,
                virtualRttAfter,
                fallback,
                proportional,
                search,
                burstFilter,
                fractional,
                smoothStart,
                burst,
                minBurst,
                ectControl,
                audit);
    }

    @Override
    public final Settings resolve(Settings settings) {
        double rounds = 1 / settings.get(gain);
        if (Math.abs(rounds - Math.rint(rounds)) > 0.01) {
            throw new BadInputException("gain: write it as 1/N with a whole N, such as 1/" + Math.round(rounds));
        }
        return settings;
    }

    @Override
    public final Feedback feedback() {
        return Feedback.ACCURATE;
    }

    @Override
    public final CongestionControl create(Settings settings) {
        return new PragueOrReno(new Prague(this, settings));
    }
}
