package dev.lowtide.queue.aqm;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueType;
import java.util.List;

/** Declares {@code red}, and derives what was not given as tc does. */
public final class RedType implements QueueType {
    private static final Kind<Long> SIZE = Kinds.bytes("1", "4GB");

    static final Parameter<Long> LIMIT = Parameter.of("limit", SIZE, "400000", "the most bytes to hold");
    static final Parameter<Long> MIN =
            Parameter.optional("min", SIZE, "the average queue at which marking starts; max/3 if not given");
    static final Parameter<Long> MAX = Parameter.optional(
            "max", SIZE, "the average queue from which every packet is marked; 3 min, or else limit/4, if not given");
    static final Parameter<Long> AVPKT =
            Parameter.of("avpkt", Kinds.bytes("1", "64kB"), "1000", "the typical packet size");
    static final Parameter<Long> BURST = Parameter.optional(
            "burst",
            Kinds.packets(1, 1_000_000_000),
            "the burst to let through, which sets the averaging; (2 min + max)/(3 avpkt) if not given");
    static final Parameter<Double> PROBABILITY =
            Parameter.of("probability", Kinds.SHARE, "0.02", "the marking probability just below max");
    static final Parameter<Long> BANDWIDTH = Parameter.optional(
            "bandwidth",
            Kinds.rate("1kbit", "1Tbit"),
            "sets how fast the average falls while idle, not the link's rate; 10Mbit if not given");
    static final Parameter<Boolean> ECN = Parameter.of(
                    "ecn", Kinds.SWITCH, "off", "mark ECN-capable packets instead of dropping them")
            .keyword("noecn", false);
    static final Parameter<Boolean> HARDDROP =
            Parameter.of("harddrop", Kinds.SWITCH, "off", "above max, drop ECN-capable packets too");
    static final Parameter<Boolean> NODROP =
            Parameter.of("nodrop", Kinds.SWITCH, "off", "queue the packets that cannot be marked");
    static final Parameter<Boolean> ADAPTIVE = Parameter.of(
                    "adaptive",
                    Kinds.SWITCH,
                    "off",
                    "tune the probability to keep the average midway between min and max")
            .alias("adaptative");
    static final Parameter<Long> EWMA = Parameter.optional(
            "ewma",
            Kinds.integer(1, 31),
            "in place of burst, as 'tc -d qdisc show' prints it: the average's weight is 2^-ewma");
    static final Parameter<Long> SCELL_LOG = Parameter.optional(
            "scell_log", Kinds.integer(0, 31), "in place of bandwidth, as 'tc -d qdisc show' prints it");

    private static final long DEFAULT_BITS_PER_SECOND = 10_000_000;

    @Override
    public String name() {
        return "red";
    }

    @Override
    public String summary() {
        return "Random Early Detection on the average queue in bytes, optionally adaptive";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(
                LIMIT,
                MIN,
                MAX,
                AVPKT,
                BURST,
                PROBABILITY,
                BANDWIDTH,
                ECN,
                HARDDROP,
                NODROP,
                ADAPTIVE,
                EWMA,
                SCELL_LOG);
    }

    @Override
    public Settings resolve(Settings given) {
        refuseBoth(given, EWMA, BURST);
        refuseBoth(given, SCELL_LOG, BANDWIDTH);
        if (given.get(NODROP) && !given.get(ECN)) {
            throw new BadInputException("'nodrop' needs 'ecn'; add it");
        }
        if (given.get(PROBABILITY) == 0) {
            throw new BadInputException("'probability' must be greater than zero; tc's default is 0.02");
        }
        long maxBytes =
                given.find(MAX).orElse(given.find(MIN).map(min -> 3 * min).orElse(given.get(LIMIT) / 4));
        long minBytes = given.find(MIN).orElse(maxBytes / 3);
        if (minBytes == 0 || minBytes > maxBytes) {
            throw new BadInputException("'min' (" + minBytes + "B) must be from 1B to 'max' (" + maxBytes
                    + "B); raise 'max' or 'limit', which red counts in bytes");
        }
        Settings settings = given.with(MIN, minBytes).with(MAX, maxBytes);
        if (!given.isGiven(EWMA)) {
            long burstPackets = given.find(BURST).orElse((2 * minBytes + maxBytes) / (3 * given.get(AVPKT)));
            if (burstPackets * given.get(AVPKT) < minBytes) {
                throw new BadInputException("a burst of " + burstPackets + " packets of 'avpkt' does not reach 'min' ("
                        + minBytes + "B); try 'burst " + (1 + minBytes / given.get(AVPKT))
                        + "', and note that red's 'limit' is in bytes");
            }
            settings = settings.with(BURST, burstPackets);
        }
        if (!given.isGiven(SCELL_LOG)) {
            settings = settings.orElse(BANDWIDTH, DEFAULT_BITS_PER_SECOND);
        }
        RedAveraging.of(settings);
        return settings;
    }

    private static void refuseBoth(Settings settings, Parameter<?> one, Parameter<?> other) {
        if (settings.isGiven(one) && settings.isGiven(other)) {
            throw new BadInputException("'" + one + "' and '" + other + "' set the same thing; give only one");
        }
    }

    @Override
    public QueueDiscipline create(Settings settings, QueueContext context) {
        return new Red(settings, context);
    }
}
