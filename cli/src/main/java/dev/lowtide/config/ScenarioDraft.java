package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Catalog;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.FlowType;
import dev.lowtide.scenario.Limits;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import dev.lowtide.scenario.TunnelSpec;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A scenario as written so far: a file's values, with flags and other overrides laid over them. */
public final class ScenarioDraft {
    private static final int MAX_TRACE_MEGABYTES = 256;
    private static final String CHECKSUM = "trace_checksum";
    private static final Path HERE = Path.of("");
    private static final Pattern ABOUT_ONE = Pattern.compile("(link|flow|tunnel) (\\d+): (.*)", Pattern.DOTALL);

    final Table top;
    final List<Table> links = new ArrayList<>();
    final List<Table> tunnels = new ArrayList<>();
    final List<Table> flows = new ArrayList<>();
    final List<Path> files = new ArrayList<>();

    private final SweepDraft sweep = new SweepDraft();
    private final Consumer<String> warnings;

    /** Shared with copies, so that a sweep reads each trace once. */
    private final Map<Path, Trace> traces;

    /** The default scenario. */
    public ScenarioDraft(Consumer<String> warnings) {
        this(new Table("", ""), warnings, new java.util.concurrent.ConcurrentHashMap<>());
    }

    private ScenarioDraft(Table top, Consumer<String> warnings, Map<Path, Trace> traces) {
        this.top = top;
        this.warnings = warnings;
        this.traces = traces;
    }

    /** What the file's {@code [sweep]} table says. It is no part of the scenario, nor of a copy. */
    public SweepDraft sweep() {
        return sweep;
    }

    public ScenarioDraft copy() {
        ScenarioDraft copy = new ScenarioDraft(top.copy(), warnings, traces);
        links.forEach(table -> copy.links.add(table.copy()));
        tunnels.forEach(table -> copy.tunnels.add(table.copy()));
        flows.forEach(table -> copy.flows.add(table.copy()));
        copy.files.addAll(files);
        return copy;
    }

    /** Replaces the flows with those of lines such as {@code cubic,rtt=80ms}; {@code flag} names their source. */
    public void setFlows(List<String> lines, String flag) {
        flows.clear();
        for (String line : lines) {
            String place = flag + " '" + line + "'";
            String name = line.strip().split("[\\s,=]", 2)[0];
            Table table = new Table(place, line.strip().substring(name.length()));
            table.put("cc", new Table.Entry(name, place, HERE));
            flows.add(table);
        }
    }

    public void setLinks(List<String> lines, String flag) {
        replace(links, lines, flag);
    }

    public void setTunnels(List<String> lines, String flag) {
        replace(tunnels, lines, flag);
    }

    /**
     * Overrides one value. The key is one of the scenario's, one of a link's (for every link), or a path such as
     * {@code flow.2.rtt}, in which the first is 1, and {@code *} is all.
     */
    public void set(String key, String value, String place) {
        set(key, value, place, HERE);
    }

    /** Overrides one value, in which a file name is relative to {@code folder}. */
    public void set(String key, String value, String place, Path folder) {
        Table.Entry entry = new Table.Entry(value, place, folder);
        String[] path = Table.normal(key).split("\\.", -1);
        if (path.length == 3) {
            List<Table> tables = Table.within(place, () -> tablesOf(path[0]));
            if (path[1].equals("*") && !tables.isEmpty()) {
                tables.forEach(table -> override(table, path[2], entry, path[0].equals("link")));
                return;
            }
            if (!path[1].matches("[1-9]\\d{0,6}") || Integer.parseInt(path[1]) > tables.size()) {
                throw new BadInputException("there is no " + path[0] + " " + path[1] + "; the scenario has "
                                + tables.size() + ", counted from 1")
                        .at(place);
            }
            override(tables.get(Integer.parseInt(path[1]) - 1), path[2], entry, path[0].equals("link"));
        } else if (names(Scenario.PARAMETERS).contains(Table.normal(key))) {
            top.put(key, entry);
        } else if (names(LinkSpec.PARAMETERS).contains(Table.normal(key))) {
            tablesOf("link").forEach(link -> override(link, path[0], entry, true));
        } else {
            List<String> known = new ArrayList<>(names(Scenario.PARAMETERS));
            known.addAll(names(LinkSpec.PARAMETERS));
            known.addAll(List.of("link.N.KEY", "flow.N.KEY", "tunnel.N.KEY"));
            throw BadInputException.unknown("key", key, known).at(place);
        }
    }

    /** Checks everything, and fills in the defaults. */
    public Scenario resolve() {
        Settings settings = top.apply(Settings.defaults(Scenario.PARAMETERS), "");
        if (links.size() > Limits.MAX_LINKS) {
            throw new BadInputException("there are " + links.size() + " links; the limit is " + Limits.MAX_LINKS);
        }
        List<LinkSpec> linkSpecs = tablesOf("link").stream().map(this::link).toList();
        List<TunnelSpec> tunnelSpecs = tunnels.stream()
                .map(table -> new TunnelSpec(table.apply(Settings.defaults(TunnelSpec.PARAMETERS), "")))
                .toList();
        Catalog<FlowType> types = FlowType.catalog();
        List<FlowSpec> flowSpecs =
                tablesOf("flow").stream().map(table -> flow(table, types)).toList();
        try {
            return new Scenario(settings, linkSpecs, tunnelSpecs, flowSpecs);
        } catch (BadInputException e) {
            Matcher about = ABOUT_ONE.matcher(String.valueOf(e.getMessage()));
            throw about.matches()
                    ? tablesOf(about.group(1))
                            .get(Integer.parseInt(about.group(2)) - 1)
                            .locate(new BadInputException(about.group(3)))
                    : top.locate(e);
        }
    }

    /** The files that were read: the scenario, and the traces of whatever has been resolved. */
    public List<Path> inputs() {
        return Stream.concat(files.stream(), traces.keySet().stream()).toList();
    }

    /** Those of the traces of whatever has been resolved, sorted. */
    public List<String> traceChecksums() {
        return traces.values().stream().map(Trace::checksum).sorted().toList();
    }

    Consumer<String> warnings() {
        return warnings;
    }

    private static void replace(List<Table> tables, List<String> lines, String flag) {
        tables.clear();
        lines.forEach(line -> tables.add(new Table(flag + " '" + line + "'", line)));
    }

    private static List<String> names(List<Parameter<?>> parameters) {
        return parameters.stream().map(Parameter::name).toList();
    }

    /** A rate overrides a trace, and a trace a rate and its changes. */
    private static void override(Table table, String key, Table.Entry entry, boolean isLink) {
        if (isLink && key.equals("rate")) {
            table.remove("trace");
            table.remove(CHECKSUM);
        } else if (isLink && key.equals("trace")) {
            table.remove("rate");
            table.remove("at");
            table.remove(CHECKSUM);
        }
        table.put(key, entry);
    }

    /** The tables of one kind; where none was written, those of the default scenario. */
    private List<Table> tablesOf(String kind) {
        if (kind.equals("link") && links.isEmpty()) {
            links.add(new Table("", ""));
        }
        if (kind.equals("flow") && flows.isEmpty()) {
            setFlows(List.of("prague", "cubic"), "the default flow");
        }
        return switch (kind) {
            case "link" -> links;
            case "flow" -> flows;
            case "tunnel" -> tunnels;
            default -> throw BadInputException.unknown("kind of table", kind, List.of("link", "flow", "tunnel"));
        };
    }

    private LinkSpec link(Table table) {
        Settings settings = table.apply(Settings.defaults(LinkSpec.PARAMETERS), CHECKSUM);
        Table.Entry entry = table.get("trace");
        Trace trace = settings.find(LinkSpec.TRACE)
                .map(name ->
                        Table.within(table.placeOf("trace"), () -> trace(entry == null ? HERE : entry.folder(), name)))
                .orElse(null);
        checkTrace(trace, table.get(CHECKSUM));
        try {
            return new LinkSpec(settings, trace);
        } catch (BadInputException e) {
            throw table.locate(e);
        }
    }

    private static void checkTrace(@Nullable Trace trace, Table.@Nullable Entry checksum) {
        if (checksum != null
                && (trace == null
                        || !trace.checksum().equalsIgnoreCase(checksum.text().strip()))) {
            throw new BadInputException((trace == null
                                    ? "the link has no trace"
                                    : "the trace is not the one expected: its checksum is " + trace.checksum())
                            + "; name the right trace, or remove '" + CHECKSUM + "'")
                    .at(checksum.place());
        }
    }

    private Trace trace(Path folder, String name) {
        try {
            return traces.computeIfAbsent(TextFile.resolve(folder, name), file -> {
                String text = TextFile.read(file, MAX_TRACE_MEGABYTES, warning -> {});
                return Table.within(file.toString(), () -> Trace.parse(text));
            });
        } catch (InvalidPathException e) {
            throw new BadInputException("'" + name + "' is no file name: " + e.getReason());
        }
    }

    private static FlowSpec flow(Table table, Catalog<FlowType> types) {
        Table.Entry cc = table.get("cc");
        if (cc == null) {
            throw new BadInputException("the flow has no 'cc'; add a line such as cc = \"prague\"").at(table.place);
        }
        Catalog.Named<FlowType> named = Table.within(cc.place(), () -> types.split(cc.text()));
        Settings settings = table.apply(
                Table.within(
                        cc.place(),
                        () -> Settings.defaults(named.type().parameters()).withLine(named.rest())),
                "cc");
        try {
            return new FlowSpec(named.type(), settings);
        } catch (BadInputException e) {
            throw table.locate(e);
        }
    }
}
