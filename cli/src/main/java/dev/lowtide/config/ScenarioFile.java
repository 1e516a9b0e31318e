package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Parameter;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Reads a scenario in TOML. */
public final class ScenarioFile {
    /** The version of scenario files and of JSON results. */
    public static final int FORMAT = 1;

    private static final List<String> STRUCTURE = List.of("format", "link", "flow", "tunnel", "sweep");

    private final String name;
    private final Path folder;

    private ScenarioFile(String name, Path folder) {
        this.name = name;
        this.folder = folder;
    }

    /** Reads a file, or the example of that name, into an empty draft. File names in it are relative to its folder. */
    public static void read(Path file, ScenarioDraft draft) {
        ScenarioSource.of(file, draft.warnings()).readInto(draft);
    }

    /** Reads text into an empty draft; messages call it {@code name}. */
    public static void read(String text, String name, Path folder, ScenarioDraft draft) {
        ScenarioFile reader = new ScenarioFile(name, folder);
        if (text.stripLeading().startsWith("{")) {
            throw new BadInputException(
                            "it is JSON, and a scenario is TOML; a run's --report holds its scenario as a file")
                    .at(name);
        }
        TomlParseResult toml;
        try {
            toml = Toml.parse(text);
            if (toml.hasErrors() && text.contains("\u00a0")) { // as text copied from a web page may
                toml = Toml.parse(text.replace('\u00a0', ' '));
            }
        } catch (StackOverflowError e) {
            throw new BadInputException("its brackets are nested too deeply").at(name);
        }
        if (toml.hasErrors()) {
            TomlParseError error = toml.errors().getFirst();
            String line =
                    text.lines().skip(error.position().line() - 1L).findFirst().orElse("");
            throw new BadInputException(error.getMessage() + advice(line, String.valueOf(error.getMessage())))
                    .at(reader.place(error.position()));
        }
        if (toml.isEmpty()) {
            throw new BadInputException(
                            "the file has no settings; a scenario needs at least one, such as duration = \"60s\"")
                    .at(name);
        }
        reader.readTop(toml, draft);
    }

    /** What to write instead of a line that TOML refuses, if the slip is a usual one. */
    private static String advice(String line, String complaint) {
        String bare = line.replaceAll("\"[^\"]*\"|'[^']*'", "\"\"").replaceFirst("#.*", "");
        boolean unquoted = bare.matches("\\s*[\\w-]+\\s*=\\s*[^\"\\[{\\s].*|.*[\\[,]\\s*[\\d.]+\\h*[\\p{L}%].*");
        if (!unquoted || complaint.contains("defined")) {
            return "";
        }
        return bare.matches(".*\\d,\\d.*")
                ? "; a number takes a decimal point, and with a unit it needs straight quotes, as in \"1.5Mbit\""
                : "; names and values with units need straight quotes, as in rtt = \"20ms\"";
    }

    private void readTop(TomlTable toml, ScenarioDraft draft) {
        // A newer format may have keys that this version does not know, so its number is checked first.
        for (String key : toml.keySet()) {
            if (Table.normal(key).equals("format")
                    && !String.valueOf(toml.get(List.of(key))).equals(Integer.toString(FORMAT))) {
                throw new BadInputException("format " + toml.get(List.of(key))
                                + " is not known to this version of lowtide, which reads format " + FORMAT)
                        .at(place(toml, key));
            }
        }
        for (String key : inOrder(toml)) {
            switch (Table.normal(key)) {
                case "format" -> {}
                case "sweep" ->
                    new SweepTable(this, folder, draft.sweep()).read(toml.get(List.of(key)), place(toml, key));
                case "link" -> readTables(toml, key, draft.links);
                case "flow" -> readTables(toml, key, draft.flows);
                case "tunnel" -> readTables(toml, key, draft.tunnels);
                default -> {
                    checkTopKey(key, place(toml, key));
                    put(draft.top, toml, key);
                }
            }
        }
    }

    private static void checkTopKey(String key, String place) {
        List<String> known = Stream.concat(Scenario.PARAMETERS.stream().map(Parameter::name), STRUCTURE.stream())
                .toList();
        if (LinkSpec.PARAMETERS.stream().anyMatch(parameter -> parameter.name().equals(Table.normal(key)))) {
            throw new BadInputException("'" + key + "' belongs to a link; put it under a line [[link]]").at(place);
        }
        if (!known.contains(Table.normal(key))) {
            throw BadInputException.unknown("key", key, known).at(place);
        }
    }

    private void readTables(TomlTable toml, String key, List<Table> tables) {
        Object value = toml.get(List.of(key));
        List<Object> items = value instanceof TomlArray array ? array.toList() : List.of(Objects.requireNonNull(value));
        for (int i = 0; i < items.size(); i++) {
            String place = value instanceof TomlArray array ? place(array.inputPositionOf(i)) : place(toml, key);
            if (!(items.get(i) instanceof TomlTable item)) {
                throw new BadInputException("write each " + key + " as a table, under a line [[" + key + "]]")
                        .at(place);
            }
            Table table = new Table(place, "");
            inOrder(item).forEach(inner -> put(table, item, inner));
            tables.add(table);
        }
        // Tables spelt in different letter case are separate arrays to TOML, and their order matters here.
        tables.sort(Comparator.comparingInt(
                table -> Integer.parseInt(table.place.substring(table.place.lastIndexOf(' ') + 1))));
    }

    private void put(Table table, TomlTable toml, String key) {
        String place = place(toml, key);
        Object value = Objects.requireNonNull(toml.get(List.of(key)));
        if (value instanceof TomlArray array && array.isEmpty()) {
            return;
        }
        if (table.put(key, new Table.Entry(Table.within(place, () -> text(key, value)), place, folder)) != null) {
            throw new BadInputException("'" + key + "' is set twice; keep one").at(place);
        }
    }

    static String text(String key, Object value) {
        return switch (value) {
            case TomlArray array ->
                array.toList().stream().map(item -> text(key, item)).collect(Collectors.joining("+"));
            case TomlTable unused -> throw new BadInputException("'" + key + "' takes a value in quotes, not a table");
            case Double number
            when Double.isFinite(number) -> BigDecimal.valueOf(number).toPlainString();
            default -> value.toString();
        };
    }

    List<String> inOrder(TomlTable toml) {
        return toml.keySet().stream()
                .sorted(Comparator.comparingInt(key -> line(toml.inputPositionOf(List.of(key)))))
                .toList();
    }

    String place(TomlTable toml, String key) {
        return place(toml.inputPositionOf(List.of(key)));
    }

    private String place(@Nullable TomlPosition position) {
        return name + ", line " + line(position);
    }

    private static int line(@Nullable TomlPosition position) {
        return position == null ? 1 : position.line();
    }
}
