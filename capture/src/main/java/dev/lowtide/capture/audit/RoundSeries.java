package dev.lowtide.capture.audit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A flow's rounds over time. When it is full, neighbours are merged. */
final class RoundSeries {
    private static final int FIRST_POINTS = 4;
    private static final int MAX_POINTS = 512;

    /** The columns. All but the first are sums. */
    private static final int END = 0;

    private static final int ROUNDS = 1;
    private static final int LENGTH = 2;
    private static final int RTT = 3;
    private static final int MARKS = 4;
    private static final int LOSSES = 5;
    private static final int BYTES = 6;
    private static final int COLUMNS = 7;

    private final DetailBudget budget;
    private double[] cells = new double[FIRST_POINTS * COLUMNS];
    private int points;
    private long roundsPerPoint = 1;

    RoundSeries(DetailBudget budget) {
        this.budget = budget;
    }

    void add(long endNanos, long lengthNanos, double rttNanos, long marks, long losses, long bytes) {
        if (points == 0 || cells[(points - 1) * COLUMNS + ROUNDS] >= (double) roundsPerPoint) {
            if (points * COLUMNS == cells.length) {
                makeRoom();
            }
            points++;
        }
        int at = (points - 1) * COLUMNS;
        cells[at + END] = (double) endNanos;
        cells[at + ROUNDS]++;
        cells[at + LENGTH] += (double) lengthNanos;
        cells[at + RTT] += rttNanos;
        cells[at + MARKS] += (double) marks;
        cells[at + LOSSES] += (double) losses;
        cells[at + BYTES] += (double) bytes;
    }

    private void makeRoom() {
        if (points < MAX_POINTS && budget.take(Double.BYTES * cells.length)) {
            cells = Arrays.copyOf(cells, 2 * cells.length);
            return;
        }
        points /= 2;
        roundsPerPoint *= 2;
        for (int point = 0; point < points; point++) {
            for (int column = 0; column < COLUMNS; column++) {
                int from = 2 * point * COLUMNS + column;
                cells[point * COLUMNS + column] = cells[from + COLUMNS] + (column == END ? 0 : cells[from]);
            }
        }
        Arrays.fill(cells, points * COLUMNS, cells.length, 0);
    }

    void release() {
        budget.giveBack(Double.BYTES * (cells.length - FIRST_POINTS * COLUMNS));
    }

    List<Round> rounds() {
        return IntStream.range(0, points)
                .map(point -> point * COLUMNS)
                .mapToObj(at -> new Round(
                        cells[at + END] / 1e9,
                        cells[at + RTT] / cells[at + ROUNDS] / 1e6,
                        cells[at + MARKS] / cells[at + ROUNDS],
                        cells[at + LOSSES] / cells[at + ROUNDS],
                        8e3 * cells[at + BYTES] / cells[at + LENGTH]))
                .toList();
    }
}
