package dev.lowtide.scenario;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueSpec;
import dev.lowtide.reecn.Dropper;
import dev.lowtide.reecn.Policer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A link: its capacity, its queue, and what it does to packets.
 *
 * @param settings values of {@link #PARAMETERS}
 * @param trace the contents of the file that {@link #TRACE} names, if it names one
 * @param domain what ECT(1) means on it; the scenario sets this
 */
public record LinkSpec(Settings settings, @Nullable Trace trace, Scenario.Domain domain) {
    private static final Kind<QueueSpec> QUEUE = new Kind<>("QUEUE", QueueSpec::parse, QueueSpec::toString);
    private static final Kind<String> FILE = new Kind<>("FILE", LinkSpec::fileName, name -> name);
    private static final Kind<Long> SHORT_TIME = Kinds.time("0ms", "10s");
    private static final long DEFAULT_BITS_PER_SECOND = 100_000_000;
    private static final long DEFAULT_REORDER_NANOS = 1_000_000;

    public static final Parameter<String> NAME =
            Parameter.optional("name", Kinds.NAME, "what results and paths call it");
    public static final Parameter<Long> RATE =
            Parameter.optional("rate", Limits.RATE, "the link's rate (default: 100Mbit)");
    public static final Parameter<String> TRACE =
            Parameter.optional("trace", FILE, "a Mahimahi trace, in place of a rate");
    public static final Parameter<List<RateChange>> AT = Parameter.optional(
            "at", Kinds.listOf(RateChange.KIND), "a change of rate, such as 30s:rate=25Mbit; may be repeated");
    public static final Parameter<QueueSpec> AQM =
            Parameter.of("aqm", QUEUE, "dualpi2", "the queue and its parameters, as in tc");
    public static final Parameter<Long> OVERHEAD = Parameter.of(
            "overhead", Kinds.bytes("0", "1kB"), "0", "bytes added to each IP packet; Ethernet's header is 14");
    public static final Parameter<Double> LOSS =
            Parameter.of("loss", Kinds.SHARE, "0%", "packets lost at random after the queue");
    public static final Parameter<Double> MARK =
            Parameter.of("mark", Kinds.SHARE, "0%", "ECN-capable packets marked CE at random after the queue");
    public static final Parameter<Long> AGGREGATE = Parameter.of(
            "aggregate", SHORT_TIME, "0ms", "packets reach the queue in bursts this far apart, as from Wi-Fi");
    public static final Parameter<Long> JITTER =
            Parameter.of("jitter", SHORT_TIME, "0ms", "a random extra delay up to this, which keeps packets in order");
    public static final Parameter<Double> REORDER =
            Parameter.of("reorder", Kinds.SHARE, "0%", "packets held back so that others overtake them");
    public static final Parameter<Long> REORDER_DELAY = Parameter.optional(
            "reorder_delay", SHORT_TIME, "how long those are held (default: 1ms, or four packets' time if longer)");
    public static final Parameter<Boolean> BLEACH =
            Parameter.of("bleach", Kinds.SWITCH, "off", "clear the ECN field before the queue");
    public static final Parameter<Boolean> DROP_ECT =
            Parameter.of("drop_ect", Kinds.SWITCH, "off", "drop every ECN-capable packet");
    public static final Parameter<Long> REVERSE_RATE =
            Parameter.optional("reverse_rate", Limits.RATE, "the rate for ACKs (default: unlimited)");
    public static final Parameter<QueueSpec> REVERSE_AQM =
            Parameter.optional("reverse_aqm", QUEUE, "the queue for ACKs, with reverse_rate (default: pfifo)");
    public static final Parameter<Long> ACK_THINNING = Parameter.of(
            "ack_thinning", SHORT_TIME, "0ms", "of a flow's plain ACKs within this time, pass only the last");

    public static final Parameter<Element> POLICER = Parameter.of(
            "policer",
            Element.kind(Policer.PARAMETERS),
            "off",
            "re-ECN: limit the congestion that each user causes; see 'lowtide list policer'");
    public static final Parameter<Element> DROPPER = Parameter.of(
            "dropper",
            Element.kind(Dropper.PARAMETERS),
            "off",
            "re-ECN: sanction flows that understate congestion; see 'lowtide list dropper'");
    public static final Parameter<Boolean> MARK_FNE = Parameter.of(
            "mark_fne", Kinds.SWITCH, "off", "re-ECN: mark FNE packets instead of dropping them; needs a policer");
    public static final Parameter<Boolean> PREFERENTIAL_DROP = Parameter.optional(
            "preferential_drop",
            Kinds.SWITCH,
            "re-ECN: a full queue drops legacy packets first and positive ones last (default: on with a dropper)");

    public static final List<Parameter<?>> PARAMETERS = List.of(
            NAME,
            RATE,
            TRACE,
            AT,
            AQM,
            OVERHEAD,
            LOSS,
            MARK,
            AGGREGATE,
            JITTER,
            REORDER,
            REORDER_DELAY,
            BLEACH,
            DROP_ECT,
            REVERSE_RATE,
            REVERSE_AQM,
            ACK_THINNING,
            POLICER,
            DROPPER,
            MARK_FNE,
            PREFERENTIAL_DROP);

    public LinkSpec {
        if (settings.isGiven(TRACE) != (trace != null)) {
            throw new IllegalArgumentException("a trace needs both its name and its contents");
        }
        if (trace == null) {
            settings = settings.orElse(RATE, DEFAULT_BITS_PER_SECOND);
        } else if (settings.isGiven(RATE) || settings.isGiven(AT)) {
            throw new BadInputException(
                    "trace: a trace sets the rate at every moment; leave out 'rate' and 'at', or the trace");
        }
        List<RateChange> changes = settings.find(AT).orElse(List.of());
        if (changes.stream().map(RateChange::atNanos).distinct().count() < changes.size()) {
            throw new BadInputException("at: two changes are at the same time; keep one");
        }
        if (settings.isGiven(REVERSE_RATE)) {
            settings = settings.orElse(REVERSE_AQM, QueueSpec.parse("pfifo"));
        } else if (settings.isGiven(REVERSE_AQM)) {
            throw new BadInputException("reverse_aqm: ACKs queue only on a slow way back; give reverse_rate too");
        }
        if (domain == Scenario.Domain.RE_ECN) {
            settings = settings.orElse(PREFERENTIAL_DROP, settings.get(DROPPER).isOn());
        }
        if (settings.get(REORDER) > 0) {
            double bitsPerSecond = trace == null ? settings.get(RATE) : trace.meanBitsPerSecond();
            settings = settings.orElse(REORDER_DELAY, (long)
                    Math.min(1e10, Math.max(DEFAULT_REORDER_NANOS, 4 * 8e9 * Limits.MTU_BYTES / bitsPerSecond)));
        }
    }

    /** A link that no scenario has placed in a domain yet. */
    public LinkSpec(Settings settings, @Nullable Trace trace) {
        this(settings, trace, Scenario.Domain.L4S);
    }

    /** Reads a link without a trace from a line such as {@code rate=50Mbit aqm="pfifo limit 100"}. */
    public static LinkSpec parse(String line) {
        return new LinkSpec(Settings.defaults(PARAMETERS).withLine(line), null);
    }

    private static String fileName(String text) {
        if (text.isBlank()) {
            throw new BadInputException("the file's name is empty");
        }
        return text;
    }

    public <T> T get(Parameter<T> parameter) {
        return settings.get(parameter);
    }

    public String name() {
        return settings.find(NAME).orElse("link");
    }

    /** The scheduled changes, in order of time. */
    public List<RateChange> changes() {
        return settings.find(AT).orElse(List.of()).stream()
                .sorted(Comparator.comparingLong(RateChange::atNanos))
                .toList();
    }

    /** The rate at the start, or a trace's mean. */
    public double nominalBitsPerSecond() {
        return trace == null ? get(RATE) : trace.meanBitsPerSecond();
    }

    /** The link that carries the ACKs, if their way back has a rate. */
    public Optional<LinkSpec> reverse() {
        return settings.find(REVERSE_RATE)
                .map(rate -> new LinkSpec(
                        Settings.defaults(PARAMETERS)
                                .with(NAME, name() + "-reverse")
                                .with(RATE, rate)
                                .with(AQM, get(REVERSE_AQM))
                                .with(OVERHEAD, get(OVERHEAD)),
                        null,
                        domain));
    }
}
