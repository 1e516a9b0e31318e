package dev.lowtide.queue.dualq;

import dev.lowtide.queue.QueueListener;
import java.util.Map;

/**
 * Reports overload without an event storm (RFC 9332 §2.5.2.3): spells less than the hold time apart are one episode,
 * which is reported once that time has passed in calm.
 */
final class OverloadAlarm {
    private final QueueListener listener;
    private final long holdNanos;

    private boolean overloaded;
    private boolean episodeOpen;
    private long changedNanos;
    private long episodeStartNanos;
    private long episodeNanos;
    private long earlierEpisodesNanos;
    private long episodes;

    OverloadAlarm(long holdNanos, QueueListener listener) {
        this.holdNanos = holdNanos;
        this.listener = listener;
    }

    void observe(boolean overloadedNow, long nowNanos) {
        if (episodeOpen && !overloaded && nowNanos - changedNanos >= holdNanos) {
            listener.onOverload(episodeStartNanos, episodeNanos);
            earlierEpisodesNanos += episodeNanos;
            episodeNanos = 0;
            episodeOpen = false;
        }
        if (overloadedNow == overloaded) {
            return;
        }
        if (overloaded) {
            episodeNanos += nowNanos - changedNanos;
        } else if (!episodeOpen) {
            episodeOpen = true;
            episodeStartNanos = nowNanos;
            episodes++;
        }
        overloaded = overloadedNow;
        changedNanos = nowNanos;
    }

    /** Adds the totals over all episodes, reported or still open. */
    void report(Map<String, Number> statistics, long nowNanos) {
        statistics.put("overload_episodes", episodes);
        statistics.put(
                "overload_s", (earlierEpisodesNanos + episodeNanos + (overloaded ? nowNanos - changedNanos : 0)) / 1e9);
    }
}
