package dev.lowtide.queue.aqm;

import dev.lowtide.param.Amount;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Declares {@code step}. */
public final class StepType implements QueueType {
    private static final Parameter<Amount> THRESHOLD = Parameter.of(
                    "threshold", Kinds.AMOUNT, "1ms", "mark above this delay, size or number of packets")
            .alias("step_thresh");
    private static final Parameter<Long> LIMIT =
            Parameter.of("limit", TcKinds.LIMIT, "10000p", "the most packets to hold");
    private static final Parameter<Boolean> DROP_NOT_ECT = Parameter.of(
            "drop_not_ect", Kinds.SWITCH, "off", "above the threshold, drop the packets that cannot be marked");

    @Override
    public String name() {
        return "step";
    }

    @Override
    public String summary() {
        return "one queue that marks every packet above a threshold, as for DCTCP (RFC 8257)";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(THRESHOLD, LIMIT, DROP_NOT_ECT);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new Step(settings.get(THRESHOLD), settings.get(LIMIT), settings.get(DROP_NOT_ECT), context);
    }
}
