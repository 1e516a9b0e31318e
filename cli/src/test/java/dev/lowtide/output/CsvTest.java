package dev.lowtide.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CsvTest {
    private static String row(Object... cells) {
        StringWriter text = new StringWriter();
        try (Csv csv = new Csv(text)) {
            csv.row(Arrays.asList(cells));
        }
        return text.toString();
    }

    @Test
    void textThatLooksLikeAFormulaStaysText() {
        for (String formula : List.of("=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t1", "＝1")) {
            assertThat(row(formula).replace("\"", "")).isEqualTo("'" + formula + "\n");
        }
    }

    @Test
    void numbersStayNumbersAndMissingValuesAreEmpty() {
        assertThat(row(-1.5, 1e-7, 12L, Double.NaN, null, "x")).isEqualTo("-1.5,0.0000001,12,,,x\n");
    }

    @Test
    void separatorsWithinTextAreQuoted() {
        assertThat(row("a,\"b\"", "c\nd")).isEqualTo("\"a,\"\"b\"\"\",\"c\nd\"\n");
    }
}
