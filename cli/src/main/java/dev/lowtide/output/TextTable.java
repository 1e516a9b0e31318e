package dev.lowtide.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Columns of text for a terminal. Figures align right, and the first columns left. */
public final class TextTable {
    private static final MathContext DIGITS = new MathContext(3);

    private final List<List<String>> rows = new ArrayList<>();
    private final int textColumns;

    /** A table whose first {@code textColumns} columns hold names. */
    public TextTable(int textColumns, String... headings) {
        this.textColumns = textColumns;
        add(headings);
    }

    public void add(String... cells) {
        rows.add(List.of(cells));
    }

    public int textColumns() {
        return textColumns;
    }

    public List<String> headings() {
        return rows.getFirst();
    }

    public List<List<String>> rows() {
        return List.copyOf(rows.subList(1, rows.size()));
    }

    public boolean isEmpty() {
        return rows.size() == 1;
    }

    /** Three significant digits, but every whole digit; a dash for no value. */
    public static String figure(@Nullable Double value) {
        if (value == null || !Double.isFinite(value)) {
            return "-";
        }
        if (value == 0 || Math.abs(value) >= 100) {
            return Long.toString(Math.round(value));
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(DIGITS);
        return rounded.setScale(rounded.scale() + DIGITS.getPrecision() - rounded.precision())
                .toPlainString();
    }

    public static String percent(@Nullable Double share) {
        return share == null ? "-" : figure(100 * share) + "%";
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            StringJoiner line = new StringJoiner("  ");
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - row.get(column).length());
                line.add(column < textColumns ? row.get(column) + padding : padding + row.get(column));
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
