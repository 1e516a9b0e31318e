package dev.lowtide.sweep;

import dev.lowtide.output.Json;
import dev.lowtide.output.TextTable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The means of a sweep's combinations, as a table for people or as JSON. */
public final class Summary {
    private Summary() {}

    /** The first {@code maxRows} combinations. */
    public static TextTable table(Results results, List<String> figures, int maxRows) {
        Grid grid = results.grid();
        TextTable table = new TextTable(
                grid.keys().size(),
                Stream.concat(grid.names().stream(), figures.stream()).toArray(String[]::new));
        for (int cell = 0; cell < Math.min(maxRows, grid.cells()); cell++) {
            List<String> row = new ArrayList<>(grid.values(cell));
            for (String figure : figures) {
                row.add(text(results.estimate(figure, cell), 1));
            }
            table.add(row.toArray(String[]::new));
        }
        return table;
    }

    /** Such as {@code 12.3 ±0.4}: the margin has the mean's decimal places. */
    public static String text(Estimate estimate, double scale) {
        String mean = TextTable.figure(scale * estimate.mean());
        if (!Double.isFinite(estimate.margin())) {
            return mean;
        }
        int places = estimate.mean() == 0 ? 0 : new BigDecimal(mean).scale();
        return mean + " ±"
                + BigDecimal.valueOf(scale * estimate.margin())
                        .setScale(places, RoundingMode.HALF_UP)
                        .toPlainString();
    }

    public static Iterable<Json> combinations(Results results) {
        return () -> IntStream.range(0, results.grid().cells())
                .mapToObj(cell -> combination(results, cell))
                .iterator();
    }

    private static Json combination(Results results, int cell) {
        Json values = new Json();
        List<String> chosen = results.grid().values(cell);
        IntStream.range(0, chosen.size())
                .forEach(key -> values.put(results.grid().names().get(key), chosen.get(key)));
        Json figures = new Json();
        for (String figure : results.figures()) {
            Estimate estimate = results.estimate(figure, cell);
            figures.put(figure, new Json().put("mean", estimate.mean()).put("ci95", estimate.margin()));
        }
        return new Json().put("values", values).put("figures", figures);
    }
}
