package dev.lowtide.scenario;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.Ecn;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Catalog;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.reecn.Caution;
import dev.lowtide.reecn.Conduct;
import dev.lowtide.tcp.FeedbackScheme;
import java.util.List;

/**
 * One flow, or several alike.
 *
 * @param type its congestion control
 * @param settings values of the type's parameters
 */
public record FlowSpec(FlowType type, Settings settings) {
    /** What the application sends. */
    public enum App {
        BULK,
        WEB,
        VIDEO
    }

    /** What carries a responsive flow. */
    public enum Transport {
        TCP,
        UDP
    }

    /** The codepoint of a flow that does not respond. */
    public enum Codepoint {
        OFF,
        ECT0,
        ECT1;

        public Ecn ecn() {
            return this == OFF ? Ecn.NOT_ECT : this == ECT0 ? Ecn.ECT0 : Ecn.ECT1;
        }
    }

    private static final Kind<FeedbackScheme> SCHEME = Kinds.choice(FeedbackScheme.class);

    public static final Parameter<String> NAME =
            Parameter.optional("name", Kinds.NAME, "what results call it (default: its type and number)");
    public static final Parameter<Long> RTT =
            Parameter.optional("rtt", Limits.RTT, "the base round trip (default: the scenario's)");
    public static final Parameter<Long> COUNT =
            Parameter.of("count", Kinds.integer(1, Limits.MAX_FLOWS), "1", "how many such flows");
    public static final Parameter<Long> START = Parameter.of("start", Limits.INSTANT, "0s", "when it starts");
    public static final Parameter<Long> STOP = Parameter.optional("stop", Limits.INSTANT, "when it stops sending");
    public static final Parameter<Long> SIZE = Parameter.optional(
            "size",
            Kinds.bytes("1", "1000TB"),
            "how much to send; for web, the mean size of a transfer (default: 100kB)");
    public static final Parameter<Long> RATE = Parameter.optional(
            "rate",
            Limits.RATE,
            "a cap on the payload rate; udp's rate; web's mean load (default: 10 transfers a second)");
    public static final Parameter<Long> DSCP =
            Parameter.of("dscp", Kinds.DSCP, "0", "the Diffserv codepoint, by number or name");
    public static final Parameter<List<String>> PATH =
            Parameter.optional("path", Kinds.listOf(Kinds.NAME), "the links that it crosses (default: all, in order)");
    public static final Parameter<String> TUNNEL =
            Parameter.optional("tunnel", Kinds.NAME, "the tunnel that carries it");
    public static final Parameter<App> APP =
            Parameter.of("app", Kinds.choice(App.class), "bulk", "what the application sends");
    public static final Parameter<Double> SHAPE = Parameter.optional(
            "shape", Kinds.number("1.05", "10"), "web: the Pareto shape of sizes; lower is heavier (default: 1.2)");
    public static final Parameter<Double> FPS =
            Parameter.optional("fps", Kinds.number("1", "1000"), "video: frames per second (default: 30)");
    public static final Parameter<Double> VARIATION = Parameter.optional(
            "variation", Kinds.SHARE, "video: how far a frame's size strays either way (default: 20%)");

    public static final Parameter<Boolean> ECN = Parameter.of("ecn", Kinds.SWITCH, "on", "whether to use ECN");
    public static final Parameter<Transport> TRANSPORT =
            Parameter.of("transport", Kinds.choice(Transport.class), "tcp", "what carries it");
    public static final Parameter<Long> REPORTS = Parameter.optional(
            "reports",
            Kinds.time("1ms", "200ms"),
            "udp: RFC 8888-style reports this often (default: an ACK of each packet)");
    public static final Parameter<FeedbackScheme> FEEDBACK = Parameter.optional(
            "feedback", SCHEME, "the ECN feedback that the sender asks for (default: what its control needs)");
    public static final Parameter<FeedbackScheme> RECEIVER =
            Parameter.optional("receiver", SCHEME, "the best feedback that the receiver can give (default: the same)");
    public static final Parameter<Double> SUPPRESS =
            Parameter.of("suppress", Kinds.SHARE, "0%", "the marks that a cheating receiver hides");

    public static final Parameter<Double> UNDERSTATE = Parameter.optional(
            "understate", Kinds.SHARE, "re-ECN: the marks that a cheating sender neither declares nor responds to");
    public static final Parameter<Caution> CAUTION = Parameter.optional(
            "caution",
            Kinds.choice(Caution.class),
            "re-ECN: which packets are FNE (default: first-and-third for TCP, estimate for UDP)");
    public static final Parameter<String> USER =
            Parameter.optional("user", Kinds.NAME, "re-ECN: whose allowance it spends (default: its own)");
    public static final Parameter<Long> RECONNECT = Parameter.optional(
            "reconnect", Kinds.time("1ms", "1000h"), "move to a new connection, from a new port, this often");
    public static final Parameter<Codepoint> CODEPOINT =
            Parameter.of("ecn", Kinds.choice(Codepoint.class), "off", "the ECN field");
    public static final Parameter<Long> PACKET_SIZE =
            Parameter.of("packet_size", Kinds.bytes("64", "1500"), "1500", "the IP packets' size");
    public static final Parameter<Double> SPREAD = Parameter.optional(
            "spread", Kinds.SHARE, "video: the part of a frame's time over which it is paced (default: 0%, a burst)");

    /** The parameters of every flow. */
    public static final List<Parameter<?>> COMMON =
            List.of(NAME, RTT, COUNT, START, STOP, SIZE, RATE, DSCP, PATH, TUNNEL, APP, SHAPE, FPS, VARIATION, USER);

    /** The parameters of every flow with a congestion control. */
    public static final List<Parameter<?>> RESPONSIVE =
            List.of(ECN, TRANSPORT, REPORTS, FEEDBACK, RECEIVER, SUPPRESS, UNDERSTATE, CAUTION, RECONNECT);

    static final List<Parameter<?>> UNRESPONSIVE = List.of(CODEPOINT, PACKET_SIZE, SPREAD);

    private static final long DEFAULT_WEB_BYTES = 100 * 1024;
    private static final long DEFAULT_WEB_PER_SECOND = 10;
    private static final long MAX_WEB_PER_SECOND = 1_000_000;

    public FlowSpec {
        settings = resolveApp(type, type.resolve(settings));
        if (settings.find(STOP).orElse(Long.MAX_VALUE) <= settings.get(START)) {
            throw new BadInputException("stop: " + Kinds.formatTime(settings.get(STOP)) + " is not after the start, "
                    + Kinds.formatTime(settings.get(START)));
        }
        CongestionControlType control = type.control();
        if (control == null && !settings.isGiven(RATE)) {
            throw new BadInputException("udp needs a rate; write it like udp,rate=10Mbit");
        }
        if (control != null) {
            if (!settings.get(ECN) && settings.find(FEEDBACK).orElse(FeedbackScheme.NONE) != FeedbackScheme.NONE) {
                throw new BadInputException("feedback: there is none with ecn=off; leave one of them out");
            }
            settings = settings.orElse(
                    FEEDBACK, settings.get(ECN) ? FeedbackScheme.providing(control.feedback()) : FeedbackScheme.NONE);
            settings = settings.orElse(RECEIVER, settings.get(FEEDBACK));
            checkTransport(settings);
            for (Parameter<?> parameter : List.of(UNDERSTATE, CAUTION)) {
                if (settings.isGiven(parameter) && !settings.get(FEEDBACK).isReEcn()) {
                    throw new BadInputException(
                            parameter + ": it applies only with feedback=re-ecn, in a re-ecn domain");
                }
            }
        }
    }

    /** Reads a line such as {@code cubic,rtt=80ms,count=3}. */
    public static FlowSpec parse(String line) {
        Catalog.Named<FlowType> named = FlowType.catalog().split(line);
        return new FlowSpec(
                named.type(), Settings.defaults(named.type().parameters()).withLine(named.rest()));
    }

    private static Settings resolveApp(FlowType type, Settings given) {
        App app = given.get(APP);
        onlyFor(given, App.WEB, SHAPE);
        onlyFor(given, App.BULK, RECONNECT);
        if (given.isGiven(RECONNECT) && given.isGiven(SIZE)) {
            throw new BadInputException("reconnect: such a flow has no size; give it a stop time instead");
        }
        onlyFor(given, App.VIDEO, FPS, VARIATION, SPREAD);
        if (app == App.WEB) {
            if (type.control() == null) {
                throw new BadInputException("app: web needs a congestion control, such as prague or cubic");
            }
            Settings sized = given.orElse(SIZE, DEFAULT_WEB_BYTES).orElse(SHAPE, 1.2);
            Settings loaded = sized.orElse(RATE, 8 * DEFAULT_WEB_PER_SECOND * sized.get(SIZE));
            if (loaded.get(RATE) / (8 * loaded.get(SIZE)) > MAX_WEB_PER_SECOND) {
                throw new BadInputException("rate: that is over " + MAX_WEB_PER_SECOND
                        + " transfers a second; lower the rate or raise the size");
            }
            return loaded;
        }
        if (app == App.VIDEO) {
            if (given.isGiven(SIZE)) {
                throw new BadInputException("size: video has no size; give it a rate or a stop time");
            }
            Settings video = given.orElse(FPS, 30.0).orElse(VARIATION, 0.2);
            return type.control() == null ? video.orElse(SPREAD, 0.0) : video;
        }
        return given;
    }

    private static void checkTransport(Settings settings) {
        if (settings.get(TRANSPORT) == Transport.TCP) {
            if (settings.isGiven(REPORTS)) {
                throw new BadInputException("reports: it applies only with transport=udp");
            }
        } else if (settings.get(APP) == App.WEB || settings.isGiven(RECONNECT)) {
            throw new BadInputException("transport: app=web and reconnect need connections; use transport=tcp");
        } else if (settings.get(RECEIVER) != settings.get(FEEDBACK)) {
            throw new BadInputException("receiver: over udp nothing is negotiated; leave it out");
        }
    }

    /** Whether its packets are UDP, with a congestion control or without. */
    public boolean isUdp() {
        return type.control() == null || get(TRANSPORT) == Transport.UDP;
    }

    private static void onlyFor(Settings settings, App app, Parameter<?>... parameters) {
        for (Parameter<?> parameter : parameters) {
            if (settings.isGiven(parameter) && settings.get(APP) != app) {
                throw new BadInputException(
                        parameter + ": it applies only with app=" + APP.kind().format(app));
            }
        }
    }

    public <T> T get(Parameter<T> parameter) {
        return settings.get(parameter);
    }

    public int count() {
        return get(COUNT).intValue();
    }

    /** The name of one of these flows; {@code number} counts all flows from 1, and {@code copy} these from 1. */
    public String nameOf(int number, int copy) {
        return settings.find(NAME)
                .map(name -> count() == 1 ? name : name + "-" + copy)
                .orElseGet(() -> type.name() + "-" + number);
    }

    /** Whether its sender asks for re-ECN. */
    public boolean isReEcn() {
        return settings.find(FEEDBACK).filter(FeedbackScheme::isReEcn).isPresent();
    }

    /** How its sender declares congestion, given the caution that suits its transport. */
    public Conduct conduct(Caution usual) {
        return new Conduct(
                settings.find(CAUTION).orElse(usual), settings.find(UNDERSTATE).orElse(0.0), null);
    }

    /** Whose flow one of these is, given its name. */
    public String userOf(String flowName) {
        return settings.find(USER).orElse(flowName);
    }

    /** Whether it takes all that its congestion control allows, for as long as it runs. */
    public boolean isGreedy() {
        return type.control() != null && get(APP) == App.BULK && !settings.isGiven(RATE);
    }
}
