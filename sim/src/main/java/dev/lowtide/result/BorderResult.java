package dev.lowtide.result;

import dev.lowtide.reecn.BorderMeter;
import dev.lowtide.reecn.CongestionTally;
import org.jspecify.annotations.Nullable;

/**
 * What re-ECN packets reveal as they leave a link. Shares are of their bytes, and null if there were none.
 *
 * @param upstream the share marked so far
 * @param wholePath the share that their senders re-echo
 * @param downstream the share that the rest of the path is expected to mark; negative if senders understate
 * @param worthBytes the bytes of positive worth less those of negative worth
 * @param owedBytes the congestion volume owed to the next network: the same, as if no flow were negative
 */
public record BorderResult(
        @Nullable Double upstream,
        @Nullable Double wholePath,
        @Nullable Double downstream,
        long bytes,
        long worthBytes,
        long owedBytes) {
    public static BorderResult of(BorderMeter meter) {
        CongestionTally tally = meter.tally();
        return new BorderResult(
                share(tally.upstream()),
                share(tally.wholePath()),
                share(tally.downstream()),
                tally.bytes(),
                tally.worthBytes(),
                meter.owedBytes());
    }

    private static @Nullable Double share(double value) {
        return Double.isNaN(value) ? null : value;
    }
}
