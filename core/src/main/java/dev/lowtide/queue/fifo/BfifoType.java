package dev.lowtide.queue.fifo;

import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Linux's {@code bfifo}. The default limit is an Ethernet device's {@code txqueuelen} times the MTU. */
public final class BfifoType implements QueueType {
    private static final long DEFAULT_LIMIT_MTUS = 1000;
    private static final Parameter<Long> LIMIT = Parameter.optional(
            "limit", Kinds.bytes("1B", "4GB"), "the most bytes that may wait (default: 1000 full packets)");

    /** For the service loader. */
    public BfifoType() {}

    @Override
    public String name() {
        return "bfifo";
    }

    @Override
    public String summary() {
        return "drop-tail, limited in bytes";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(LIMIT);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new DropTail(
                Integer.MAX_VALUE, settings.find(LIMIT).orElse(DEFAULT_LIMIT_MTUS * context.mtuBytes()), context);
    }
}
