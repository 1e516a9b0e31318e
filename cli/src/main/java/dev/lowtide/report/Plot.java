package dev.lowtide.report;

import dev.lowtide.output.Json;
import dev.lowtide.result.TailPoint;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A zoomable plot of lines over one x axis. Labels of axes include the unit. */
public final class Plot {
    /** Longer lines are thinned to this, keeping their extremes. */
    static final int MAX_POINTS = 2000;

    private static final MathContext Y_DIGITS = new MathContext(4);
    private static final MathContext X_DIGITS = new MathContext(10);

    private final String title;
    private final Json spec;
    private final List<Line> lines = new ArrayList<>();
    private List<Double> xs;
    private String note = "";

    private Plot(String kind, String title, String xLabel, String yLabel, List<Double> xs) {
        this.title = title;
        this.xs = xs;
        spec = new Json()
                .put("kind", kind)
                .put("title", title)
                .put("xLabel", xLabel)
                .put("yLabel", yLabel);
    }

    /** A plot over time. All those of a page share their zoom and cursor. */
    public static Plot overTime(String title, String yLabel, List<Double> seconds) {
        return new Plot("time", title, "Time (s)", yLabel, seconds);
    }

    /** A plot over any rising x. */
    public static Plot over(String title, String xLabel, String yLabel, List<Double> xs) {
        return new Plot("plain", title, xLabel, yLabel, xs);
    }

    /** Distributions by percentile, with a decade for each nine. Add them with {@link #addTail}. */
    public static Plot logTail(String title, String yLabel) {
        return new Plot("tail", title, "Percentile", yLabel, List.of()).logarithmic();
    }

    public Plot add(Line line) {
        if (line.values().size() > xs.size()) {
            throw new IllegalArgumentException(line.label() + " has more values than there are x");
        }
        lines.add(line);
        return this;
    }

    /** The tails of one plot have the same steps, though some may end sooner. */
    public Plot addTail(String label, int colour, List<TailPoint> tail) {
        if (tail.size() > xs.size()) {
            xs = tail.stream()
                    .map(point -> -StrictMath.log10(point.shareAbove()))
                    .toList();
        }
        return add(new Line(label, colour, tail.stream().map(TailPoint::delayMs).toList()));
    }

    /** Starts with a logarithmic y axis; the reader can switch. */
    public Plot logarithmic() {
        spec.put("log", true);
        return this;
    }

    /** Shades the time before this as the warm-up. */
    public Plot warmup(double seconds) {
        spec.put("warmup", seconds);
        return this;
    }

    /** A sentence under the plot. */
    public Plot note(String text) {
        note = text;
        return this;
    }

    /** Whether there is nothing to draw. */
    public boolean isEmpty() {
        return lines.stream().noneMatch(Plot::hasValues);
    }

    /** What the page's {@code lowtide.plots[i].update(spec)} takes. Lines without values are left out. */
    public Json toJson() {
        return spec.put("x", numbers(thinned(xs), X_DIGITS))
                .put(
                        "lines",
                        lines.stream()
                                .filter(Plot::hasValues)
                                .map(line -> new Json()
                                        .put("label", line.label())
                                        .put("colour", line.colour())
                                        .put("style", line.style().name().toLowerCase(Locale.ROOT))
                                        .put("y", numbers(thinned(line.values()), Y_DIGITS)))
                                .toList());
    }

    Html toHtml() {
        return Html.element(
                "figure",
                Html.join(
                        Html.element("figcaption", Html.element("h3", title)),
                        Html.data(toJson()),
                        note.isEmpty() ? Html.text("") : Html.element("p", note, "class", "note")),
                "class",
                "plot");
    }

    private static boolean hasValues(Line line) {
        return line.values().stream().anyMatch(Double::isFinite);
    }

    /** Each run of neighbours becomes its least and its greatest value, in the order in which they came. */
    private List<Double> thinned(List<Double> values) {
        int run = xs.size() <= MAX_POINTS ? 1 : Math.ceilDiv(xs.size(), MAX_POINTS / 2);
        List<Double> kept = new ArrayList<>();
        for (int from = 0; from < xs.size(); from += run) {
            int least = -1;
            int greatest = -1;
            for (int i = from; i < Math.min(from + run, values.size()); i++) {
                if (Double.isFinite(values.get(i))) {
                    least = least < 0 || values.get(i) < values.get(least) ? i : least;
                    greatest = greatest < 0 || values.get(i) > values.get(greatest) ? i : greatest;
                }
            }
            kept.add(least < 0 ? Double.NaN : values.get(Math.min(least, greatest)));
            if (run > 1) {
                kept.add(least < 0 ? Double.NaN : values.get(Math.max(least, greatest)));
            }
        }
        return kept;
    }

    private static List<Number> numbers(List<Double> values, MathContext digits) {
        return values.stream()
                .<Number>map(value -> {
                    if (!Double.isFinite(value)) {
                        return value;
                    }
                    BigDecimal rounded = BigDecimal.valueOf(value).round(digits).stripTrailingZeros();
                    return rounded.setScale(Math.max(0, rounded.scale()));
                })
                .toList();
    }
}
