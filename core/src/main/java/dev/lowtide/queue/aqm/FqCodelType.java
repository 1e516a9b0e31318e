package dev.lowtide.queue.aqm;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Declares {@code fq_codel}. */
public final class FqCodelType implements QueueType {
    static final Parameter<Long> LIMIT =
            Parameter.of("limit", TcKinds.LIMIT, "10240p", "the most packets to hold, over all flows");
    static final Parameter<Long> FLOWS =
            Parameter.of("flows", Kinds.integer(1, 65_536), "1024", "how many queues the flows are hashed into");
    static final Parameter<Long> QUANTUM = Parameter.optional(
            "quantum",
            Kinds.bytes("1", "1MB"),
            "what a flow may send in its turn, at least 256B; one MTU if not given");
    static final Parameter<Long> MEMORY_LIMIT = Parameter.of(
            "memory_limit",
            Kinds.bytes("1", "4GB"),
            "32MB",
            "the most kernel memory to hold; a full-size packet takes 2304B");
    static final Parameter<Long> DROP_BATCH = Parameter.of(
            "drop_batch",
            Kinds.integer(1, 10_000_000),
            "64",
            "the most packets to drop from the longest queue on overflow");
    private static final Parameter<TrafficClassSelector> SELECTOR = Parameter.optional(
            "ce_threshold_selector",
            TrafficClassSelector.KIND,
            "the traffic classes that ce_threshold applies to; 0x1/0x3 is ECT(1)");
    private static final Parameter<Boolean> ECN = CodelRules.ecnParameter("on");

    // Linux moves values beyond these to the bound.
    private static final long MIN_QUANTUM_BYTES = 256;
    private static final long MAX_MEMORY_BYTES = 1L << 31;

    @Override
    public String name() {
        return "fq_codel";
    }

    @Override
    public String summary() {
        return "a queue for each flow, served in turn, each under CoDel (RFC 8290)";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(
                LIMIT,
                FLOWS,
                QUANTUM,
                CodelRules.TARGET,
                CodelRules.CE_THRESHOLD,
                SELECTOR,
                CodelRules.INTERVAL,
                MEMORY_LIMIT,
                ECN,
                DROP_BATCH);
    }

    @Override
    public String impliedByTcShow() {
        return "noecn";
    }

    @Override
    public Settings resolve(Settings settings) {
        if (settings.isGiven(SELECTOR) && !settings.isGiven(CodelRules.CE_THRESHOLD)) {
            throw new BadInputException(
                    "'ce_threshold_selector' does nothing without a threshold; add one, such as 'ce_threshold 1ms'");
        }
        Settings bounded = settings.with(MEMORY_LIMIT, Math.min(settings.get(MEMORY_LIMIT), MAX_MEMORY_BYTES));
        return bounded.find(QUANTUM)
                .map(bytes -> bounded.with(QUANTUM, Math.max(bytes, MIN_QUANTUM_BYTES)))
                .orElse(bounded);
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        TrafficClassSelector selector = settings.find(SELECTOR).orElse(TrafficClassSelector.ALL);
        return new FqCodel(settings, CodelRules.of(settings, settings.get(ECN), selector), context);
    }
}
