package dev.lowtide.param;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a parameter. Instances are immutable and compared by identity.
 *
 * @param <T> the value's type
 */
public final class Parameter<T> {
    private final String name;
    private final Kind<T> kind;
    private final @Nullable T defaultValue;
    private final String help;
    private final List<String> aliases;
    private final Map<String, T> keywords;

    private Parameter(
            String name,
            Kind<T> kind,
            @Nullable T defaultValue,
            String help,
            List<String> aliases,
            Map<String, T> keywords) {
        this.name = name;
        this.kind = kind;
        this.defaultValue = defaultValue;
        this.help = help;
        this.aliases = aliases;
        this.keywords = keywords;
    }

    /** Declares a parameter whose default is written as a user would write it. */
    public static <T> Parameter<T> of(String name, Kind<T> kind, String defaultText, String help) {
        return new Parameter<>(name, kind, kind.parse(defaultText), help, List.of(), Map.of());
    }

    /** Declares a parameter that has no value unless one is given or derived. */
    public static <T> Parameter<T> optional(String name, Kind<T> kind, String help) {
        return new Parameter<>(name, kind, null, help, List.of(), Map.of());
    }

    /** A parameter like this one that also answers to another name. */
    public Parameter<T> alias(String other) {
        List<String> all = new ArrayList<>(aliases);
        all.add(other);
        return new Parameter<>(name, kind, defaultValue, help, List.copyOf(all), keywords);
    }

    /** A parameter like this one that a lone word also sets, as {@code noecn} does in tc. */
    public Parameter<T> keyword(String word, T value) {
        Map<String, T> all = new TreeMap<>(keywords);
        all.put(word, value);
        return new Parameter<>(name, kind, defaultValue, help, aliases, Collections.unmodifiableMap(all));
    }

    /** The word that users write, in lower case with underscores. */
    public String name() {
        return name;
    }

    /** How its values are read and written. */
    public Kind<T> kind() {
        return kind;
    }

    /** Its value when none is given, if it has one. */
    public Optional<T> defaultValue() {
        return Optional.ofNullable(defaultValue);
    }

    /** What it means, in one line. */
    public String help() {
        return help;
    }

    /** The lone words that set this parameter, with the value of each. */
    public Map<String, T> keywords() {
        return keywords;
    }

    /** The name, then its aliases. */
    public List<String> names() {
        return Stream.concat(Stream.of(name), aliases.stream()).toList();
    }

    @Override
    public String toString() {
        return name;
    }
}
