package dev.lowtide.queue.aqm;

import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Declares {@code pie}. */
public final class PieType implements QueueType {
    static final Parameter<Long> LIMIT = Parameter.of("limit", TcKinds.LIMIT, "1000p", "the most packets to hold");
    static final Parameter<Long> TARGET =
            Parameter.of("target", TcKinds.time("1us", "60s"), "15ms", "the delay to steer towards");
    static final Parameter<Long> TUPDATE =
            Parameter.of("tupdate", TcKinds.time("1us", "60s"), "15ms", "how often the probability is updated");
    static final Parameter<Long> ALPHA = Parameter.of(
            "alpha", Kinds.integer(1, 32), "2", "the gain on the distance from the target, in sixteenths of 1 Hz");
    static final Parameter<Long> BETA =
            Parameter.of("beta", Kinds.integer(1, 32), "20", "the gain on the change in delay, in sixteenths of 1 Hz");
    static final Parameter<Boolean> ECN = Parameter.of(
                    "ecn", Kinds.SWITCH, "off", "mark ECN-capable packets while the probability is at most 10%")
            .keyword("noecn", false);
    static final Parameter<Boolean> BYTEMODE = Parameter.of(
                    "bytemode", Kinds.SWITCH, "off", "scale the probability by the packet's size")
            .keyword("nobytemode", false);
    static final Parameter<Boolean> RATE_ESTIMATOR = Parameter.of(
                    "dq_rate_estimator",
                    Kinds.SWITCH,
                    "off",
                    "take the delay from the backlog and the drain rate, not from timestamps")
            .keyword("no_dq_rate_estimator", false);

    @Override
    public String name() {
        return "pie";
    }

    @Override
    public String summary() {
        return "Proportional Integral controller Enhanced (RFC 8033)";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(LIMIT, TARGET, TUPDATE, ALPHA, BETA, ECN, BYTEMODE, RATE_ESTIMATOR);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new Pie(settings, context);
    }
}
