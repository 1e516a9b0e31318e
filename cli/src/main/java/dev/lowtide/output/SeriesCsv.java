package dev.lowtide.output;

import dev.lowtide.result.Series;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A run's time series as CSV: a row for each bin, and a column for each quantity of each link, queue and flow. */
public final class SeriesCsv {
    private SeriesCsv() {}

    public static void write(Series series, Writer out) {
        try (Csv csv = new Csv(out)) {
            csv.row(Stream.concat(Stream.of("time_s"), series.columns().stream().map(SeriesCsv::heading))
                    .toList());
            for (int bin = 0; bin < series.endSeconds().size(); bin++) {
                List<Object> row = new ArrayList<>();
                row.add(BigDecimal.valueOf(series.endSeconds().get(bin)).stripTrailingZeros());
                for (Series.Column column : series.columns()) {
                    row.add(column.values().get(bin));
                }
                csv.row(row);
            }
        }
    }

    private static String heading(Series.Column column) {
        return (column.subject() == Series.Subject.FLOW ? "flow." : "link.") + column.owner() + "."
                + (column.queue().isEmpty() ? "" : column.queue() + ".") + column.metric();
    }
}
