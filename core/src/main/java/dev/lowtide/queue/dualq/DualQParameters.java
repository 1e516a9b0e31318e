package dev.lowtide.queue.dualq;

import dev.lowtide.param.Amount;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.aqm.TcKinds;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The parameters that both DualQs take. Where tc has one, its name, meaning and default are tc's. */
final class DualQParameters {
    /** The Classic flow to be matched, with its constant from equations 2 and 3 of the 2016 DualQ draft. */
    enum ClassicFlow {
        RENO(1.64),
        CUBIC(1.19);

        private final double factorAtEqualRtts;

        ClassicFlow(double factorAtEqualRtts) {
            this.factorAtEqualRtts = factorAtEqualRtts;
        }
    }

    private static final long MAX_PACKETS = 10_000_000;
    private static final Kind<Amount> CAPACITY =
            new Kind<>("PACKETS|SIZE|TIME", DualQParameters::parseLimit, Kinds.AMOUNT::format);
    private static final Kind<Double> PERCENTAGE =
            new Kind<>("PERCENT", DualQParameters::parsePercentage, Kinds.SHARE::format);

    static final Parameter<Amount> LIMIT =
            Parameter.of("limit", CAPACITY, "10000p", "what both queues may hold together");
    static final Parameter<Amount> LIMIT_L = Parameter.optional("limit_l", CAPACITY, "what the L queue may hold");
    static final Parameter<Amount> LIMIT_C = Parameter.optional("limit_c", CAPACITY, "what the Classic queue may hold");
    static final Parameter<Long> MEMLIMIT = Parameter.optional(
            "memlimit", Kinds.bytes("1B", "4GB"), "the memory for both queues, at 768 bytes more than each packet");
    static final Parameter<Double> COUPLING_FACTOR =
            Parameter.of("coupling_factor", Kinds.number("0.1", "255"), "2", "k in p_C = (p_L / k)^2");
    static final Parameter<Double> RTT_RATIO = Parameter.optional(
            "rtt_ratio", Kinds.number("0.2", "100"), "sets k for equal rates at this Classic RTT over L4S RTT");
    static final Parameter<ClassicFlow> CLASSIC_CC = Parameter.optional(
            "classic_cc", Kinds.choice(ClassicFlow.class), "the flow that rtt_ratio matches (default: reno)");
    static final Parameter<Amount> STEP_THRESH =
            Parameter.of("step_thresh", TcKinds.THRESHOLD, "1ms", "the L queue marks above this (800us with ramp)");
    static final Parameter<Boolean> RAMP =
            Parameter.of("ramp", Kinds.SWITCH, "off", "mark on RFC 9332's ramp in place of a step");
    static final Parameter<Amount> RANGE = Parameter.optional(
            "range", TcKinds.THRESHOLD, "the ramp's width, in step_thresh's dimension (default: 400us)");
    static final Parameter<Long> MIN_QLEN_STEP = Parameter.of(
            "min_qlen_step",
            Kinds.packets(0, MAX_PACKETS),
            "0p",
            "the step spares packets that found fewer in L (1p with ramp or curvy_red)");
    static final Parameter<Long> BURST =
            Parameter.of("burst", TcKinds.time("0ms", "1s"), "0ms", "a passing burst of this length is not marked");
    static final Parameter<Long> MIN_BACKLOG = Parameter.of(
            "min_backlog",
            Kinds.packets(0, MAX_PACKETS),
            "2p",
            "no Classic or coupled signal below this many full packets");
    static final Parameter<Boolean> DERANDOMIZE = Parameter.of(
                    "derandomize", Kinds.SWITCH, "off", "space signals evenly, like RFC 9332's recur()")
            .alias("derandomise")
            .alias("recur");
    static final Parameter<Boolean> DROP_ON_OVERLOAD = Parameter.of(
                    "drop_on_overload", Kinds.SWITCH, "on", "drop once marking saturates, or let the queue overflow")
            .keyword("overflow", false);
    static final Parameter<Long> OVERLOAD_HOLD =
            Parameter.of("overload_hold", TcKinds.time("0ms", "1h"), "1s", "the calm that ends an episode of overload");
    static final Parameter<Scheduler.Policy> SCHEDULER = Parameter.of(
            "scheduler",
            Kinds.choice(Scheduler.Policy.class),
            "wrr",
            "weighted round robin, strict priority or time-shifted FIFO");
    static final Parameter<Double> CLASSIC_PROTECTION = Parameter.optional(
                    "classic_protection", PERCENTAGE, "Classic's share under wrr (default: 10%)")
            .alias("c_protection");
    static final Parameter<Long> TSHIFT = Parameter.optional(
                    "tshift", TcKinds.time("0ms", "10s"), "L's head start under ts-fifo (default: 50ms)")
            .alias("time_shift");
    static final Parameter<Boolean> L4S =
            Parameter.of("l4s", Kinds.SWITCH, "on", "off treats ECT(1) as Not-ECT and uses only the Classic queue");
    static final Parameter<Classifier.EcnMask> ECN_MASK = Parameter.of(
                    "ecn_mask", Kinds.choice(Classifier.EcnMask.class), "l4s_ect", "whether ECT(0) counts as L4S too")
            .keyword("l4s_ect", Classifier.EcnMask.L4S_ECT)
            .keyword("any_ect", Classifier.EcnMask.ANY_ECT);
    static final Parameter<Boolean> FLOW_AWARE_CE =
            Parameter.of("flow_aware_ce", Kinds.SWITCH, "off", "CE stays Classic in a flow that has sent only ECT(0)");
    static final Rule.Declaration ADMIT = Rule.Declaration.of("admit", "admits to the L queue");
    static final Rule.Declaration EXCLUDE = Rule.Declaration.of("exclude", "keeps out of the L queue");
    static final Parameter<Boolean> PROTECT =
            Parameter.of("protect", Kinds.SWITCH, "off", "move packets of queue-building flows from L to Classic");
    static final Parameter<Long> PROTECT_THRESH = Parameter.optional(
            "protect_thresh",
            TcKinds.time("0ms", "1s"),
            "flows are scored above this delay (default: step_thresh, or 1ms)");
    static final Parameter<Long> PROTECT_SCORE = Parameter.optional(
            "protect_score", TcKinds.time("1us", "5s"), "the score at which packets are moved (default: 4ms)");

    private DualQParameters() {}

    /** A base AQM's own parameters, followed by the shared ones. */
    static List<Parameter<?>> after(List<Parameter<?>> own) {
        List<Parameter<?>> all = new ArrayList<>(own);
        all.addAll(List.of(
                LIMIT,
                LIMIT_L,
                LIMIT_C,
                MEMLIMIT,
                COUPLING_FACTOR,
                RTT_RATIO,
                CLASSIC_CC,
                STEP_THRESH,
                RAMP,
                RANGE,
                MIN_QLEN_STEP,
                BURST,
                MIN_BACKLOG,
                DERANDOMIZE,
                DROP_ON_OVERLOAD,
                OVERLOAD_HOLD,
                SCHEDULER,
                CLASSIC_PROTECTION,
                TSHIFT,
                L4S,
                ECN_MASK,
                FLOW_AWARE_CE,
                PROTECT,
                PROTECT_THRESH,
                PROTECT_SCORE));
        all.addAll(ADMIT.parameters());
        all.addAll(EXCLUDE.parameters());
        return List.copyOf(all);
    }

    /** Fills in derived defaults; {@code roundFactor} turns the ideal k for an RTT ratio into one that the AQM uses. */
    static Settings resolve(Settings given, DoubleUnaryOperator roundFactor) {
        Settings settings = resolveScheduler(resolveRamp(given));
        if (settings.isGiven(RTT_RATIO)) {
            settings = settings.orElse(CLASSIC_CC, ClassicFlow.RENO);
            double ideal = settings.get(CLASSIC_CC).factorAtEqualRtts * settings.get(RTT_RATIO);
            settings = derive(settings, COUPLING_FACTOR, roundFactor.applyAsDouble(ideal), "rtt_ratio");
        } else {
            refuse(settings, CLASSIC_CC, "rtt_ratio");
        }
        if (settings.get(PROTECT)) {
            return settings.orElse(PROTECT_SCORE, 4_000_000L);
        }
        refuse(settings, PROTECT_THRESH, "protect");
        refuse(settings, PROTECT_SCORE, "protect");
        return settings;
    }

    /** Sets a value that follows from another, and refuses a different one given beside it. */
    static <T> Settings derive(Settings settings, Parameter<T> parameter, T value, String source) {
        Settings derived = settings.with(parameter, value);
        if (settings.isGiven(parameter) && !derived.equals(settings)) {
            throw new BadInputException(source + " sets '" + parameter + "' to "
                    + parameter.kind().format(value) + "; give only one of them");
        }
        return derived;
    }

    private static Settings resolveRamp(Settings given) {
        Settings settings = given.orElse(RAMP, given.isGiven(RANGE));
        if (!settings.get(RAMP)) {
            refuse(settings, RANGE, "ramp");
            return settings;
        }
        settings = settings.orElse(STEP_THRESH, new Amount(800_000, Amount.Unit.NANOS))
                .orElse(RANGE, new Amount(400_000, Amount.Unit.NANOS))
                .orElse(MIN_QLEN_STEP, 1L);
        if (settings.get(RANGE).unit() != settings.get(STEP_THRESH).unit()) {
            throw new BadInputException(
                    "a ramp needs 'step_thresh' and 'range' both in time, both in bytes or both in packets");
        }
        return settings;
    }

    private static Settings resolveScheduler(Settings given) {
        Settings settings = given.isGiven(TSHIFT) ? given.orElse(SCHEDULER, Scheduler.Policy.TS_FIFO) : given;
        if (settings.get(SCHEDULER) == Scheduler.Policy.WRR) {
            settings = settings.orElse(CLASSIC_PROTECTION, 0.1);
        } else {
            refuse(settings, CLASSIC_PROTECTION, "scheduler wrr");
        }
        if (settings.get(SCHEDULER) == Scheduler.Policy.TS_FIFO) {
            return settings.orElse(TSHIFT, 50_000_000L);
        }
        refuse(settings, TSHIFT, "scheduler ts-fifo");
        return settings;
    }

    private static void refuse(Settings settings, Parameter<?> parameter, String needed) {
        if (settings.isGiven(parameter)) {
            throw new BadInputException(
                    "'" + parameter + "' has no effect without '" + needed + "'; add that or remove it");
        }
    }

    private static Amount parseLimit(String text) {
        Amount limit = Kinds.AMOUNT.parse(text.strip().matches("[-+\\d.]+") ? text.strip() + "p" : text);
        if (limit.value() == 0) {
            throw new BadInputException("'" + text + "' must be greater than zero");
        }
        if (limit.unit() == Amount.Unit.PACKETS && limit.value() > MAX_PACKETS) {
            throw new BadInputException("'" + text + "' is out of range; use at most " + MAX_PACKETS + "p");
        }
        return limit;
    }

    /** A bare number is a percentage, as in tc. */
    private static double parsePercentage(String text) {
        String trimmed = text.strip();
        if (trimmed.matches("0?\\.\\d*[1-9]\\d*")) {
            throw new BadInputException("'" + trimmed + "' could be a share or a percentage; write it like 10%");
        }
        return Kinds.SHARE.parse(trimmed.matches("[\\d.]+") ? trimmed + "%" : trimmed);
    }
}
