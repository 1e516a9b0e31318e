package dev.lowtide.scenario;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Everything that a run depends on. The constructor fills in every default.
 *
 * @param settings values of {@link #PARAMETERS}
 * @param links the links, in the order that flows cross them unless they name a path
 * @param tunnels the tunnels that flows may name
 * @param flows the flows, with counts not yet expanded
 */
public record Scenario(Settings settings, List<LinkSpec> links, List<TunnelSpec> tunnels, List<FlowSpec> flows) {
    /** What ECT(1) means on every path of a scenario. */
    public enum Domain {
        L4S,
        RE_ECN
    }

    public static final Parameter<Long> DURATION =
            Parameter.of("duration", Kinds.time("1us", "1000h"), "60s", "how long to run");
    public static final Parameter<Long> WARMUP = Parameter.optional(
            "warmup", Limits.INSTANT, "the time left out of the figures (default: a third of the duration)");
    public static final Parameter<Long> SEED = Parameter.of(
            "seed", Kinds.integer(Long.MIN_VALUE, Long.MAX_VALUE), "1", "the same seed gives the same results");
    public static final Parameter<Long> RTT =
            Parameter.of("rtt", Limits.RTT, "20ms", "the base round trip of flows that name none");
    public static final Parameter<Domain> DOMAIN =
            Parameter.of("domain", Kinds.choice(Domain.class), "l4s", "what ECT(1) means");
    public static final Parameter<Boolean> PHASE_NOISE = Parameter.of(
            "phase_noise",
            Kinds.SWITCH,
            "on",
            "delay ACKs by up to a packet's time, so that flows do not lock in phase");

    public static final List<Parameter<?>> PARAMETERS = List.of(DURATION, WARMUP, SEED, RTT, DOMAIN, PHASE_NOISE);

    /** A complaint about one flow or link begins with, for example, {@code flow 2: }. */
    public Scenario {
        long durationNanos = settings.get(DURATION);
        settings = settings.orElse(WARMUP, durationNanos / 3);
        if (settings.get(WARMUP) >= durationNanos) {
            throw new BadInputException(
                    "warmup: " + Kinds.formatTime(settings.get(WARMUP)) + " leaves nothing of the duration, "
                            + Kinds.formatTime(durationNanos) + "; make the warm-up shorter or the run longer");
        }
        if (links.isEmpty() || links.size() > Limits.MAX_LINKS) {
            throw new BadInputException(
                    "there are " + links.size() + " links; a scenario has 1 to " + Limits.MAX_LINKS);
        }
        long flowCount = flows.stream().mapToLong(FlowSpec::count).sum();
        if (flowCount > Limits.MAX_FLOWS) {
            throw new BadInputException("there are " + flowCount + " flows; the limit is " + Limits.MAX_FLOWS);
        }
        links = named(links, settings.get(DOMAIN));
        tunnels = List.copyOf(tunnels);
        List<String> linkNames =
                distinct("link", links.stream().map(LinkSpec::name).toList());
        List<String> tunnelNames =
                distinct("tunnel", tunnels.stream().map(TunnelSpec::name).toList());
        List<FlowSpec> placed = new ArrayList<>();
        for (FlowSpec flow : flows) {
            try {
                placed.add(place(flow, settings, linkNames, tunnelNames));
            } catch (BadInputException e) {
                throw e.at("flow " + (placed.size() + 1));
            }
        }
        flows = List.copyOf(placed);
        if (links.stream().anyMatch(link -> link.get(LinkSpec.MARK_FNE))) {
            for (List<String> path : flows.isEmpty()
                    ? List.of(linkNames)
                    : flows.stream()
                            .map(flow -> flow.get(FlowSpec.PATH))
                            .distinct()
                            .toList()) {
                DomainRules.checkFneIsPoliced(path, links);
            }
        }
    }

    /** A scenario of one link from lines of parameters, as {@link LinkSpec#parse} and {@link FlowSpec#parse} read them. */
    public static Scenario of(String settings, String link, String... flows) {
        return new Scenario(
                Settings.defaults(PARAMETERS).withLine(settings),
                List.of(LinkSpec.parse(link)),
                List.of(),
                Arrays.stream(flows).map(FlowSpec::parse).toList());
    }

    public <T> T get(Parameter<T> parameter) {
        return settings.get(parameter);
    }

    public int flowCount() {
        return flows.stream().mapToInt(FlowSpec::count).sum();
    }

    /** The links that a flow crosses, in order. */
    public List<LinkSpec> pathOf(FlowSpec flow) {
        return flow.get(FlowSpec.PATH).stream()
                .map(name -> links.stream()
                        .filter(link -> link.name().equals(name))
                        .findFirst()
                        .orElseThrow())
                .toList();
    }

    private static List<LinkSpec> named(List<LinkSpec> links, Domain domain) {
        List<LinkSpec> named = new ArrayList<>();
        for (LinkSpec link : links) {
            String name = link.settings()
                    .find(LinkSpec.NAME)
                    .orElse(links.size() == 1 ? "bottleneck" : "link-" + (named.size() + 1));
            if (name.contains("+") || !name.equals(name.strip())) {
                throw new BadInputException(
                                "name: '+' joins the links of a path, so a link's name cannot hold one, nor begin or end with a space")
                        .at("link " + (named.size() + 1));
            }
            LinkSpec placed = new LinkSpec(link.settings().with(LinkSpec.NAME, name), link.trace(), domain);
            try {
                DomainRules.check(placed);
            } catch (BadInputException e) {
                throw e.at("link " + (named.size() + 1));
            }
            named.add(placed);
        }
        return List.copyOf(named);
    }

    private static List<String> distinct(String what, List<String> names) {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw new BadInputException("name: another " + what + " is already called '" + name + "'")
                        .at(what + " " + (seen.size() + 1));
            }
        }
        return names;
    }

    private static FlowSpec place(FlowSpec flow, Settings scenario, List<String> links, List<String> tunnels) {
        Settings settings =
                flow.settings().orElse(FlowSpec.RTT, scenario.get(RTT)).orElse(FlowSpec.PATH, links);
        List<String> path = settings.get(FlowSpec.PATH);
        for (String name : path) {
            if (!links.contains(name)) {
                throw BadInputException.unknown("link", name, links).at("path");
            }
        }
        if (Set.copyOf(path).size() < path.size()) {
            throw new BadInputException("path: it crosses a link twice");
        }
        Optional<String> tunnel = settings.find(FlowSpec.TUNNEL);
        if (tunnel.isPresent() && !tunnels.contains(tunnel.get())) {
            throw (tunnels.isEmpty()
                            ? new BadInputException("no tunnel is defined; add --tunnel name=" + tunnel.get()
                                    + ", or a [[tunnel]] table")
                            : BadInputException.unknown("tunnel", tunnel.get(), tunnels))
                    .at("tunnel");
        }
        if (flow.get(FlowSpec.START) >= scenario.get(DURATION)) {
            throw new BadInputException("start: " + Kinds.formatTime(flow.get(FlowSpec.START))
                    + " is not within the duration, " + Kinds.formatTime(scenario.get(DURATION)));
        }
        DomainRules.check(flow, scenario.get(DOMAIN));
        return new FlowSpec(flow.type(), settings);
    }
}
