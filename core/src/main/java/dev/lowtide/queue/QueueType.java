package dev.lowtide.queue;

import dev.lowtide.param.Catalog;
import dev.lowtide.param.Configurable;
import dev.lowtide.param.Settings;
import java.util.ServiceLoader;

/** A kind of queue discipline. Implementations are found with {@link java.util.ServiceLoader}. */
public interface QueueType extends Configurable {
    /** Makes a discipline from settings that have been through {@link #resolve}. */
    QueueDiscipline create(Settings settings, QueueContext context);

    /** What {@code tc qdisc show} says by silence, as parameters: it prints no switch that is off, even a default. */
    default String impliedByTcShow() {
        return "";
    }

    /** The built-in types, and those of any jar on the class path. */
    static Catalog<QueueType> catalog() {
        return new Catalog<>("queue", ServiceLoader.load(QueueType.class));
    }
}
