package dev.lowtide.queue.dualq;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import dev.lowtide.queue.aqm.TcKinds;
import java.util.List;

/** The DualQ with Curvy RED (2016 DualQ draft Appendix A, RFC 9332 Appendix B). */
public final class CurvyRedType implements QueueType {
    static final Parameter<Curve.Arithmetic> ARITHMETIC = Parameter.of(
                    "arithmetic", Kinds.choice(Curve.Arithmetic.class), "real", "which of the draft's two forms")
            .keyword("real", Curve.Arithmetic.REAL)
            .keyword("integer", Curve.Arithmetic.INTEGER);
    static final Parameter<Long> SCALE = Parameter.of(
                    "scale",
                    Kinds.integer(-20, 6),
                    "-1",
                    "S_C: Classic drop reaches 100% at a delay of 2^scale seconds")
            .alias("s_c");
    static final Parameter<Long> SMOOTHING = Parameter.of(
                    "smoothing",
                    Kinds.integer(0, 16),
                    "5",
                    "f_C: the Classic delay is averaged over 2^smoothing packets")
            .alias("f_c")
            .alias("g_c");
    static final Parameter<Long> CURVINESS = Parameter.of(
                    "curviness", Kinds.integer(1, 8), "1", "U: L4S marking grows as this power of the Classic delay")
            .alias("u");
    static final Parameter<Long> MIN_TH = Parameter.of(
                    "min_th", TcKinds.time("0ms", "10s"), "0ms", "the Classic delay at which the curve starts")
            .alias("minth");

    /** For the service loader. */
    public CurvyRedType() {}

    @Override
    public String name() {
        return "curvy_red";
    }

    @Override
    public String summary() {
        return "the DualQ Coupled AQM with Curvy RED, whose Classic delay grows with load";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return DualQParameters.after(List.of(ARITHMETIC, SCALE, SMOOTHING, CURVINESS, MIN_TH));
    }

    @Override
    public Settings resolve(Settings given) {
        Settings settings = DualQParameters.resolve(
                given.orElse(DualQParameters.MIN_QLEN_STEP, 1L), CurvyRedType::nearestPowerOfTwo);
        double factor = settings.get(DualQParameters.COUPLING_FACTOR);
        if (settings.get(ARITHMETIC) == Curve.Arithmetic.INTEGER && factor != nearestPowerOfTwo(factor)) {
            throw new BadInputException(
                    "coupling_factor: the integer form couples by a shift; use a power of two, such as 2 or 4");
        }
        return settings;
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        Buffer buffer = new Buffer(settings, context.mtuBytes());
        return new DualQ(settings, context, buffer, new CurvyRed(settings, buffer), false);
    }

    /** Nearest by ratio, which gives the draft's Table 1. */
    private static double nearestPowerOfTwo(double value) {
        return Math.scalb(1.0, Math.getExponent(value * Math.sqrt(2)));
    }
}
