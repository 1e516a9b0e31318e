package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** Reads the {@code [sweep]} table of a scenario file. */
final class SweepTable {
    private static final String VARY_FORM =
            "write it like vary = [[\"rate\", \"4Mbit\", \"40Mbit\"], [\"aqm\", \"dualpi2\", \"pie\"]]";

    private final ScenarioFile file;
    private final Path folder;
    private final SweepDraft sweep;

    SweepTable(ScenarioFile file, Path folder, SweepDraft sweep) {
        this.file = file;
        this.folder = folder;
        this.sweep = sweep;
    }

    void read(@Nullable Object value, String place) {
        if (!(value instanceof TomlTable table)) {
            throw new BadInputException("write the sweep as one table, under a line [sweep]").at(place);
        }
        for (String key : file.inOrder(table)) {
            String at = file.place(table, key);
            Object item = Objects.requireNonNull(table.get(List.of(key)));
            switch (Table.normal(key)) {
                case "repeat" -> sweep.setRepeat(text(key, item, at), at + ": repeat");
                case "vary" -> items(item).forEach(axis -> readAxis(axis, at));
                case "show" ->
                    sweep.setShow(items(item).stream()
                            .map(column -> text(key, column, at))
                            .toList());
                case "case" -> items(item).forEach(one -> readCase(one, at));
                default ->
                    throw BadInputException.unknown("key of [sweep]", key, List.of("repeat", "vary", "case", "show"))
                            .at(at);
            }
        }
    }

    private void readAxis(Object value, String place) {
        if (!(value instanceof TomlArray row) || row.isEmpty() || !(row.get(0) instanceof String key)) {
            throw new BadInputException("each axis is a list of a key and its values; " + VARY_FORM).at(place);
        }
        List<String> values = row.toList().stream()
                .skip(1)
                .map(item -> text(key, item, place))
                .toList();
        SweepDraft.Axis axis = new SweepDraft.Axis(key, values, place, folder);
        if (sweep.axes().stream().anyMatch(other -> other.key().equals(axis.key()))) {
            throw new BadInputException("'" + key + "' is varied twice; give all its values in one list").at(place);
        }
        sweep.vary(axis);
    }

    private void readCase(Object value, String place) {
        if (!(value instanceof TomlTable table)) {
            throw new BadInputException("write each case as a table, under a line [[sweep.case]]").at(place);
        }
        String name = "";
        String namePlace = place;
        List<SweepDraft.Axis> settings = new ArrayList<>();
        for (String key : file.inOrder(table)) {
            String at = file.place(table, key);
            Object item = Objects.requireNonNull(table.get(List.of(key)));
            switch (Table.normal(key)) {
                case "name" -> {
                    name = text(key, item, at);
                    namePlace = at;
                }
                case "flow" -> readSetting(key, item, at, settings);
                case "set" -> {
                    if (!(item instanceof TomlTable set)) {
                        throw new BadInputException(
                                        "write it like set = {rate = \"40Mbit\", \"flow.1.rtt\" = \"80ms\"}")
                                .at(at);
                    }
                    file.inOrder(set).forEach(inner -> readSetting(inner, set.get(List.of(inner)), at, settings));
                }
                default ->
                    throw BadInputException.unknown("key of a case", key, List.of("name", "set", "flow"))
                            .at(at);
            }
        }
        if (name.isBlank()) {
            throw new BadInputException("case " + (sweep.cases.size() + 1)
                            + " has no name; add a line such as name = \"late start\"")
                    .at(namePlace);
        }
        if (sweep.cases.stream().map(SweepDraft.Case::name).anyMatch(name::equals)) {
            throw new BadInputException("another case is already called '" + name + "'").at(namePlace);
        }
        sweep.cases.add(new SweepDraft.Case(name, List.copyOf(settings)));
    }

    /** To TOML, a path without quotes, such as flow.1.rtt, is a nest of tables. */
    private void readSetting(String key, @Nullable Object value, String place, List<SweepDraft.Axis> settings) {
        if (value instanceof TomlTable nested) {
            file.inOrder(nested)
                    .forEach(inner -> readSetting(key + "." + inner, nested.get(List.of(inner)), place, settings));
        } else {
            settings.add(
                    new SweepDraft.Axis(key, List.of(text(key, Objects.requireNonNull(value), place)), place, folder));
        }
    }

    private static List<Object> items(Object value) {
        return value instanceof TomlArray array ? array.toList() : List.of(value);
    }

    private static String text(String key, Object value, String place) {
        if (value instanceof TomlArray lines
                && List.of("flow", "link", "tunnel").contains(Table.normal(key))) {
            return String.join(
                    " + ",
                    lines.toList().stream().map(line -> text(key, line, place)).toList());
        }
        return Table.within(place, () -> ScenarioFile.text(key, value));
    }
}
