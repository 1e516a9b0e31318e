package dev.lowtide.param;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The choices of one kind, by name.
 *
 * @param <T> the kind of choice
 */
public final class Catalog<T extends Configurable> {
    /**
     * A choice, and the part of the line that followed its name.
     *
     * @param <T> the kind of choice
     * @param type what the first word named
     * @param rest the parameters, not yet read
     */
    public record Named<T>(T type, String rest) {}

    private final String what;
    private final Map<String, T> byName = new LinkedHashMap<>();

    /** Collects the choices; {@code what} names their kind in messages. */
    public Catalog(String what, Iterable<T> types) {
        this.what = what;
        for (T type : types) {
            T twin = byName.put(type.name(), type);
            if (twin != null) {
                throw new BadInputException("both " + twin.getClass().getName() + " and "
                        + type.getClass().getName() + " define the " + what + " '" + type.name() + "'; rename one");
            }
        }
    }

    /** Every choice, in the order given. */
    public List<T> all() {
        return List.copyOf(byName.values());
    }

    /** The choice with this name, in any letter case, and with hyphens as underscores. */
    public Optional<T> find(String name) {
        return byName.values().stream()
                .filter(type -> Settings.normal(type.name()).equals(Settings.normal(name)))
                .findFirst();
    }

    /** Looks up the first word of a line. */
    public Named<T> split(String line) {
        List<String> parts = SettingsLine.splitName(line);
        T type = find(parts.get(0)).orElseThrow(() -> BadInputException.unknown(what, parts.get(0), byName.keySet()));
        return new Named<>(type, parts.get(1));
    }
}
