package dev.lowtide.queue.fifo;

import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Linux's {@code pfifo}. The default limit is an Ethernet device's {@code txqueuelen}. */
public final class PfifoType implements QueueType {
    private static final Parameter<Long> LIMIT =
            Parameter.of("limit", Kinds.packets(1, 10_000_000), "1000p", "the most packets that may wait");

    /** For the service loader. */
    public PfifoType() {}

    @Override
    public String name() {
        return "pfifo";
    }

    @Override
    public String summary() {
        return "drop-tail, limited in packets";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(LIMIT);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new DropTail(settings.get(LIMIT), Long.MAX_VALUE, context);
    }
}
