package dev.lowtide.output;

import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.dataformat.csv.CsvFactory;

/** Writes rows of CSV in which text stays text in a spreadsheet. The same values give the same bytes anywhere. */
public final class Csv implements AutoCloseable {
    private static final MathContext DIGITS = new MathContext(7);
    /** A spreadsheet takes a cell that begins so for a formula. */
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|[\\s\\p{Z}]*[=+\\-@＝＋－＠]");

    private final JsonGenerator generator;

    /** Closing this flushes the writer and leaves it open. */
    public Csv(Writer out) {
        generator = CsvFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build()
                .createGenerator(ObjectWriteContext.empty(), out);
    }

    /** Cells are numbers or text; null and NaN are empty. A double keeps seven digits, and a BigDecimal all. */
    public void row(Iterable<? extends @Nullable Object> cells) {
        generator.writeStartArray();
        for (Object cell : cells) {
            switch (cell) {
                case null -> generator.writeString("");
                case Double number when !Double.isFinite(number) -> generator.writeString("");
                case Double number ->
                    generator.writeNumber(BigDecimal.valueOf(number)
                            .round(DIGITS)
                            .stripTrailingZeros()
                            .toPlainString());
                case BigDecimal number -> generator.writeNumber(number.toPlainString());
                case Number number -> generator.writeNumber(number.toString());
                default -> generator.writeString(asText(cell.toString()));
            }
        }
        generator.writeEndArray();
    }

    private static String asText(String cell) {
        return FORMULA.matcher(cell).lookingAt() ? "'" + cell : cell;
    }

    @Override
    public void close() {
        generator.close();
    }
}
