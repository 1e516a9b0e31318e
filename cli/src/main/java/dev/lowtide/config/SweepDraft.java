package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a sweep varies, as written so far: a file's {@code [sweep]} table, with flags laid over it. */
public final class SweepDraft {
    /** A key and its values, where they were written, and the folder that file names among them are relative to. */
    public record Axis(String key, List<String> values, String place, Path folder) {
        public Axis {
            key = Table.normal(key).replaceFirst("^_+", "");
            values = List.copyOf(values);
            if (values.isEmpty()) {
                throw new BadInputException(
                                "'" + key + "' has no values; list them after the key, as in rate 4Mbit 40Mbit")
                        .at(place);
            }
            Set<String> seen = new HashSet<>();
            for (String value : values) {
                if (!seen.add(value)) {
                    throw new BadInputException(
                                    "'" + value + "' is listed twice; keep one, and use 'repeat' for more runs")
                            .at(place);
                }
            }
        }
    }

    /** A named experiment. Each of its settings is an axis of one value. */
    public record Case(String name, List<Axis> settings) {}

    final List<Case> cases = new ArrayList<>();
    private final Map<String, Axis> axes = new LinkedHashMap<>();
    private long repeat = 1;
    private List<String> show = List.of();

    SweepDraft() {}

    /** Adds an axis, or replaces the one with the same key. */
    public void vary(Axis axis) {
        axes.put(axis.key(), axis);
    }

    /** Stops varying a key. */
    public void fix(String key) {
        axes.remove(Table.normal(key));
    }

    public void setRepeat(String count, String place) {
        repeat = Table.within(place, () -> Kinds.integer(1, Integer.MAX_VALUE).parse(count));
    }

    public void setShow(List<String> columns) {
        show = columns.stream().map(String::strip).toList();
    }

    /** The columns of results.csv that answer the sweep's question; empty for the usual ones. */
    public List<String> show() {
        return show;
    }

    public List<Axis> axes() {
        return List.copyOf(axes.values());
    }

    public List<Case> cases() {
        return List.copyOf(cases);
    }

    public long repeat() {
        return repeat;
    }
}
