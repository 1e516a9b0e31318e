package dev.lowtide.param;

import java.util.function.Function;

/**
 * How one kind of value is written. Parsing what {@link #format} wrote gives the same value.
 *
 * @param <T> the value's type
 */
public final class Kind<T> {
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

    public T parse(String text) {
        return parser.apply(text);
    }

    public String format(T value) {
        return formatter.apply(value);
    }
}
