package dev.lowtide.report;

import java.util.List;

/**
 * One line of a plot.
 *
 * @param colour a place in the palette; past its end the colours come again with dashes. {@link #NEUTRAL} is grey
 * @param values one for each x; NaN leaves a gap
 */
public record Line(String label, int colour, Style style, List<Double> values) {
    public static final int NEUTRAL = -1;

    /** How a line is drawn. */
    public enum Style {
        SOLID,
        DASHED,
        /** Thin and pale, for peaks behind a mean of the same colour. */
        FAINT,
        /** Filled down to the axis. */
        AREA,
        /** Unjoined marks, for rare events. */
        POINTS
    }

    public Line(String label, int colour, List<Double> values) {
        this(label, colour, Style.SOLID, values);
    }
}
