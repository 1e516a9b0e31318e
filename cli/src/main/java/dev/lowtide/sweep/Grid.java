package dev.lowtide.sweep;

import dev.lowtide.param.BadInputException;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The shape of a sweep. Combinations (cells) are numbered from 0 with the last key changing fastest, and runs from 0
 * with the repeats of a cell together.
 */
public record Grid(List<Key> keys, int repeat) {
    public static final int MAX_RUNS = 500_000;

    /** What is varied, and its values as they were written. */
    public record Key(String name, List<String> values) {}

    public Grid {
        keys = List.copyOf(keys);
        BigInteger runs = keys.stream()
                .map(key -> BigInteger.valueOf(key.values().size()))
                .reduce(BigInteger.valueOf(repeat), BigInteger::multiply);
        if (runs.signum() <= 0 || runs.compareTo(BigInteger.valueOf(MAX_RUNS)) > 0) {
            throw new BadInputException("that makes " + runs + " runs; a sweep has 1 to " + MAX_RUNS
                    + ". Use fewer values or repeats, or split it into several sweeps");
        }
    }

    public int cells() {
        return keys.stream().mapToInt(key -> key.values().size()).reduce(1, (one, other) -> one * other);
    }

    public int runs() {
        return cells() * repeat;
    }

    public List<String> names() {
        return keys.stream().map(Key::name).toList();
    }

    /** For each key, the place of a cell's value among its values. */
    public int[] choices(int cell) {
        int[] choices = new int[keys.size()];
        int rest = cell;
        for (int key = keys.size() - 1; key >= 0; key--) {
            choices[key] = rest % keys.get(key).values().size();
            rest /= keys.get(key).values().size();
        }
        return choices;
    }

    public List<String> values(int cell) {
        int[] choices = choices(cell);
        return IntStream.range(0, choices.length)
                .mapToObj(key -> keys.get(key).values().get(choices[key]))
                .toList();
    }

    /** A cell in words, such as {@code rate 4Mbit, aqm pie}. Keys with one value tell nothing, and are left out. */
    public String describe(int cell) {
        List<String> values = values(cell);
        return IntStream.range(0, values.size())
                .filter(key -> keys.get(key).values().size() > 1)
                .mapToObj(key -> keys.get(key).name() + " " + values.get(key))
                .collect(Collectors.joining(", "));
    }

    /** A run in words, counted from 1 as in results.csv. */
    public String describeRun(int run) {
        return "run " + (run + 1) + " (" + (cells() == 1 ? "" : describe(run / repeat) + ", ") + "repeat "
                + (run % repeat + 1) + ")";
    }

    /** Such as {@code 5 rate x 2 aqm x 3 repeats}. */
    @Override
    public String toString() {
        return Stream.concat(
                        keys.stream()
                                .filter(key -> key.values().size() > 1)
                                .map(key -> key.values().size() + " " + key.name()
                                        + (key.name().equals("case") ? "s" : "")),
                        Stream.of(repeat + (repeat == 1 ? " repeat" : " repeats")))
                .collect(Collectors.joining(" × "));
    }
}
