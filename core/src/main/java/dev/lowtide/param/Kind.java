package dev.lowtide.param;

import java.util.function.Function;

/**
 * How one kind of value is written. Parsing what {@link #format} wrote gives the same value.
 *
 * @param <T> the value's type
 */
public final class Kind<T> {
    static final String LIST_SUFFIX = "[+...]";

    private final String label;
    private final Function<String, T> parser;
    private final Function<T, String> formatter;

    /** Defines a kind; {@code parser} throws {@link BadInputException} for text that it cannot use. */
    public Kind(String label, Function<String, T> parser, Function<T, String> formatter) {
        this.label = label;
        this.parser = parser;
        this.formatter = formatter;
    }

    /** The placeholder in help, such as {@code TIME}. */
    public String label() {
        return label;
    }

    /** Whether a value is several, joined by {@code +}. */
    boolean isList() {
        return label.endsWith(LIST_SUFFIX);
    }

    /** Whether {@code =} belongs to a value, as in {@code 30s:rate=25Mbit}, and so does not end it. */
    boolean holdsEquals() {
        return label.contains("=");
    }

    /** Reads a value, or throws {@link BadInputException}. */
    public T parse(String text) {
        return parser.apply(text);
    }

    /** Writes a value as a user would. */
    public String format(T value) {
        return formatter.apply(value);
    }
}
