package dev.lowtide.param;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Immutable values for a list of declared parameters. Every value in it has passed its parameter's checks. */
public final class Settings {
    private final List<Parameter<?>> declared;
    private final Map<Parameter<?>, Object> given;

    private Settings(List<Parameter<?>> declared, Map<Parameter<?>, Object> given) {
        this.declared = declared;
        this.given = given;
    }

    /** Every parameter at its default. */
    public static Settings defaults(List<Parameter<?>> declared) {
        return new Settings(List.copyOf(declared), Map.of());
    }

    /** The parameters that these are values for. */
    public List<Parameter<?>> declared() {
        return declared;
    }

    /** The value that was given, or else the default. */
    @SuppressWarnings("unchecked") // with() pairs each key with a value of its type
    public <T> Optional<T> find(Parameter<T> parameter) {
        T value = (T) given.get(parameter);
        return value == null ? parameter.defaultValue() : Optional.of(value);
    }

    /** The value of a parameter that must have one. */
    public <T> T get(Parameter<T> parameter) {
        return find(parameter)
                .orElseThrow(() -> new BadInputException("'" + parameter + "' is required (" + parameter.help() + ")"));
    }

    /** Whether the value was set, as opposed to being the declared default. */
    public boolean isGiven(Parameter<?> parameter) {
        return given.containsKey(parameter);
    }

    /** The value as a user would write it. */
    public <T> Optional<String> text(Parameter<T> parameter) {
        return find(parameter).map(parameter.kind()::format);
    }

    /** These settings with one value replaced. */
    public <T> Settings with(Parameter<T> parameter, T value) {
        return withText(parameter, parameter.kind().format(value));
    }

    /** These settings with a derived default: the value applies only if none was given. */
    public <T> Settings orElse(Parameter<T> parameter, T value) {
        return isGiven(parameter) ? this : with(parameter, value);
    }

    /** These settings with one value replaced by what the text says. */
    public Settings withText(Parameter<?> parameter, String text) {
        if (!declared.contains(parameter)) {
            throw unknown(parameter.name());
        }
        Map<Parameter<?>, Object> values = new HashMap<>(given);
        try {
            values.put(parameter, Objects.requireNonNull(parameter.kind().parse(text)));
        } catch (BadInputException e) {
            throw e.at(parameter.name());
        }
        return new Settings(declared, values);
    }

    /** These settings with the parameters of a line such as {@code target 15ms, limit=1000p noecn}. */
    public Settings withLine(String line) {
        return SettingsLine.apply(this, line);
    }

    /** The declared parameter that answers to a name, whatever its letter case, and with hyphens as underscores. */
    public Parameter<?> parameter(String name) {
        String wanted = normal(name);
        return declared.stream()
                .filter(parameter -> parameter.names().contains(wanted))
                .findFirst()
                .orElseThrow(() -> unknown(name));
    }

    static String normal(String name) {
        return name.toLowerCase(Locale.ROOT).replace('-', '_');
    }

    private BadInputException unknown(String name) {
        Set<String> known = new LinkedHashSet<>();
        for (Parameter<?> parameter : declared) {
            known.add(parameter.name());
            known.addAll(parameter.keywords().keySet());
        }
        return BadInputException.unknown("parameter", name, known);
    }

    /** Every value, defaults included, as a line that {@link #withLine} reads. */
    @Override
    public String toString() {
        StringJoiner line = new StringJoiner(" ");
        for (Parameter<?> parameter : declared) {
            text(parameter).ifPresent(text -> line.add(parameter.name()).add(SettingsLine.quote(text)));
        }
        return line.toString();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Settings that
                && declared.equals(that.declared)
                && toString().equals(that.toString());
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }
}
