package dev.lowtide.bench.study;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Prints tables as the docs hold them, a row at a time. */
final class Markdown {
    private Markdown() {}

    static void head(String... titles) {
        System.out.println();
        row((Object[]) titles);
        System.out.println("|---".repeat(titles.length) + "|");
    }

    static void row(Object... cells) {
        System.out.println(Arrays.stream(cells)
                .map(cell -> cell instanceof Double number ? number(number) : cell.toString())
                .collect(Collectors.joining(" | ", "| ", " |")));
    }

    /** Three significant digits. */
    static String number(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value)
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString()
                : "never";
    }
}
