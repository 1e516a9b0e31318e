package dev.lowtide.queue.aqm;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Settings;

/**
 * How RED's average moves, with the constants that tc derives. Averages are scaled by 2^weightLog.
 *
 * @param weightLog each arrival weighs 2^-weightLog
 * @param cellLog idle time counts in cells of 2^cellLog microseconds
 * @param halvingsPerCell how often the average halves in one idle cell
 */
record RedAveraging(int weightLog, int cellLog, double halvingsPerCell) {
    private static final int MAX_LOG = 31;
    private static final int LAST_CELL = 255;

    /** A cell is the shortest in which this many reach the end of the decay. */
    private static final int CELLS_TO_DECAY = 512;

    /**
     * tc sizes the cells in scheduler ticks of 64 ns, while the kernel counts them in microseconds. So on Linux, and
     * here, an idle queue's average falls more slowly than in Floyd and Jacobson's paper.
     */
    private static final double TICKS_PER_SECOND = 1e9 / 64;

    /** Derives the constants, or refuses settings for which there are none. */
    static RedAveraging of(Settings settings) {
        int weightLog = settings.find(RedType.EWMA).map(Long::intValue).orElseGet(() -> weightLogForBurst(settings));
        if (settings.get(RedType.MAX) >= 1L << Math.max(0, MAX_LOG - weightLog)) {
            throw new BadInputException("'max' is too large for so slow an average (ewma " + weightLog
                    + "), as on Linux; lower 'max' or 'burst', or raise 'avpkt'");
        }
        if (settings.isGiven(RedType.SCELL_LOG)) {
            // The cell's size fixes the rate of decay only within a factor of two: take the middle.
            return new RedAveraging(
                    weightLog, settings.get(RedType.SCELL_LOG).intValue(), MAX_LOG * Math.sqrt(2) / CELLS_TO_DECAY);
        }
        double packetTicks = TICKS_PER_SECOND * 8 * settings.get(RedType.AVPKT) / settings.get(RedType.BANDWIDTH);
        double perTick = -StrictMath.log1p(-Math.scalb(1.0, -weightLog)) / packetTicks;
        for (int cellLog = 0; cellLog <= MAX_LOG; cellLog++) {
            double perCell = Math.scalb(perTick, cellLog);
            if (perCell * CELLS_TO_DECAY > MAX_LOG) {
                return new RedAveraging(weightLog, cellLog, perCell);
            }
        }
        throw new BadInputException("'bandwidth' is too low for so slow an average; raise it, or lower 'burst'");
    }

    /** The heaviest weight with which a burst into an empty queue leaves the average below min. */
    private static int weightLogForBurst(Settings settings) {
        double burst = settings.get(RedType.BURST).doubleValue();
        double lagPackets = burst + 1 - settings.get(RedType.MIN).doubleValue() / settings.get(RedType.AVPKT);
        int weightLog = 1;
        for (double weight = 0.5; weightLog <= MAX_LOG; weight /= 2) {
            if ((1 - StrictMath.pow(1 - weight, burst)) / weight >= lagPackets) {
                return weightLog;
            }
            weightLog++;
        }
        throw new BadInputException("no average lets 'burst' packets pass below 'min'; make 'min' larger than 'avpkt'");
    }

    long afterArrival(long average, long backlogBytes) {
        return average + backlogBytes - (average >> weightLog);
    }

    long afterIdle(long average, long idleNanos) {
        long idleMicros = idleNanos / 1000;
        long cells = idleMicros >> cellLog;
        int halvings = cells >= LAST_CELL ? MAX_LOG : (int) Math.min(MAX_LOG, cells * halvingsPerCell);
        if (halvings > 0 || cells > 0) {
            return average >> Math.max(1, halvings);
        }
        // Linux takes a short pause to be the start of a straight line that would reach zero in one cell.
        return Math.max(average >> 1, average - (long) Math.scalb((double) average * idleMicros, -cellLog));
    }
}
