package dev.lowtide.queue.dualq;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import dev.lowtide.queue.aqm.TcKinds;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** DualPI2 (RFC 9332 Appendix A), with the parameters and defaults of Linux's {@code dualpi2}. */
public final class DualPi2Type implements QueueType {
    static final Parameter<Long> TARGET =
            Parameter.of("target", TcKinds.time("1us", "60s"), "15ms", "the Classic queue's target delay");
    static final Parameter<Long> TUPDATE =
            Parameter.of("tupdate", TcKinds.time("1us", "4s"), "16ms", "the time between updates of the probability");
    static final Parameter<Double> ALPHA =
            Parameter.of("alpha", Kinds.number("0", "8388607"), "0.16", "the integral gain, in Hz");
    static final Parameter<Double> BETA =
            Parameter.of("beta", Kinds.number("0", "8388607"), "3.2", "the proportional gain, in Hz");

    private static final Parameter<Long> MAX_RTT = Parameter.optional(
                    "max_rtt",
                    TcKinds.time("6us", "12s"),
                    "the longest RTT expected; sets target, tupdate, alpha and beta")
            .alias("rtt_max");
    private static final Parameter<Long> TYPICAL_RTT = Parameter.optional(
                    "typical_rtt", TcKinds.time("1us", "2s"), "the usual RTT, a sixth of max_rtt unless both are given")
            .alias("rtt_typ");
    private static final Parameter<Boolean> DROP_ENQUEUE = Parameter.of(
                    "drop_enqueue", Kinds.SWITCH, "off", "apply the Classic and coupled signals on arrival")
            .keyword("drop_dequeue", false);
    private static final Parameter<Boolean> SPLIT_GSO = Parameter.of(
                    "split_gso",
                    Kinds.SWITCH,
                    "on",
                    "split offloaded packets; alike either way, as links here carry none")
            .keyword("no_split_gso", false);

    private static final long MAX_OVER_TYPICAL_RTT = 6;

    /** For the service loader. */
    public DualPi2Type() {}

    @Override
    public String name() {
        return "dualpi2";
    }

    @Override
    public String summary() {
        return "the DualQ Coupled AQM with PI2, as in Linux (RFC 9332)";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return DualQParameters.after(
                List.of(TARGET, TUPDATE, ALPHA, BETA, MAX_RTT, TYPICAL_RTT, DROP_ENQUEUE, SPLIT_GSO));
    }

    @Override
    public Settings resolve(Settings given) {
        Settings settings = DualQParameters.resolve(given, DualPi2Type::rounded);
        return settings.isGiven(MAX_RTT) || settings.isGiven(TYPICAL_RTT) ? tunedToRtts(settings) : settings;
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        Buffer buffer = new Buffer(settings, context.mtuBytes());
        return new DualQ(settings, context, buffer, new Pi2(settings, buffer), settings.get(DROP_ENQUEUE));
    }

    /** RFC 9332 Figure 2, lines 12 to 14, with tc's choice of target and its whole microseconds. */
    private static Settings tunedToRtts(Settings given) {
        long maxNanos = given.find(MAX_RTT).orElseGet(() -> given.get(TYPICAL_RTT) * MAX_OVER_TYPICAL_RTT);
        long typicalNanos = given.find(TYPICAL_RTT).orElse(maxNanos / MAX_OVER_TYPICAL_RTT / 1000 * 1000);
        if (typicalNanos > maxNanos) {
            throw new BadInputException("'typical_rtt' is longer than 'max_rtt'; shorten it or raise max_rtt");
        }
        long updateNanos = Math.min(typicalNanos, maxNanos / 3000 * 1000);
        String source = given.isGiven(MAX_RTT) ? "max_rtt" : "typical_rtt";
        Settings settings = given.with(MAX_RTT, maxNanos).with(TYPICAL_RTT, typicalNanos);
        settings = DualQParameters.derive(settings, TARGET, typicalNanos, source);
        settings = DualQParameters.derive(settings, TUPDATE, updateNanos, source);
        settings = DualQParameters.derive(settings, ALPHA, rounded(0.1e9 * updateNanos / maxNanos / maxNanos), source);
        return DualQParameters.derive(settings, BETA, rounded(0.3e9 / maxNanos), source);
    }

    /** Six digits, so that a derived value reads well. */
    private static double rounded(double value) {
        return BigDecimal.valueOf(value).round(new MathContext(6)).doubleValue();
    }
}
