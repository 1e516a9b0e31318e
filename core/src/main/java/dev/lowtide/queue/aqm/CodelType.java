package dev.lowtide.queue.aqm;

import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Declares {@code codel}. */
public final class CodelType implements QueueType {
    private static final Parameter<Long> LIMIT =
            Parameter.of("limit", TcKinds.LIMIT, "1000p", "the most packets to hold");
    private static final Parameter<Boolean> ECN = CodelRules.ecnParameter("off");

    @Override
    public String name() {
        return "codel";
    }

    @Override
    public String summary() {
        return "Controlled Delay on one queue (RFC 8289)";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(LIMIT, CodelRules.TARGET, CodelRules.INTERVAL, CodelRules.CE_THRESHOLD, ECN);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new Codel(
                CodelRules.of(settings, settings.get(ECN), TrafficClassSelector.ALL), settings.get(LIMIT), context);
    }
}
