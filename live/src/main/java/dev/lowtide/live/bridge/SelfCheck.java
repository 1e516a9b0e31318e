package dev.lowtide.live.bridge;

import dev.lowtide.result.Delay;
import dev.lowtide.result.Finding;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How closely the real bottleneck followed its model, over the whole run.
 *
 * @param packets those that were delivered
 * @param latePackets those that left more than {@link #LATE_NANOS} after their time
 * @param lateness how long after its time each packet left; null without packets
 * @param inputWait for each frame read, how long its port had been holding unread frames; null without frames
 */
public record SelfCheck(
        long packets,
        long latePackets,
        @Nullable Delay lateness,
        @Nullable Delay inputWait,
        Map<Incident, Long> incidents) {
    public static final long LATE_NANOS = 1_000_000;

    /** More late packets than this would show in a 99th percentile. */
    private static final double MAX_LATE_SHARE = 0.01;
    /** A sender's burst takes a few milliseconds to read; a longer wait is a queue outside the model. */
    private static final double MAX_INPUT_WAIT_MS = 5;

    /** The frames that were lost outside the modelled links. */
    public long lostOutside() {
        return incidents.entrySet().stream()
                .filter(entry -> entry.getKey().loses())
                .mapToLong(Map.Entry::getValue)
                .sum();
    }

    public boolean keptUp() {
        return !isLate() && !isBacklogged() && incidents.getOrDefault(Incident.OVERRUN, 0L) == 0;
    }

    private boolean isLate() {
        return latePackets > Math.max(1, MAX_LATE_SHARE * (double) packets);
    }

    private boolean isBacklogged() {
        return inputWait != null && inputWait.p99() > MAX_INPUT_WAIT_MS;
    }

    SelfCheck withOverruns(long frames) {
        Map<Incident, Long> counts = new EnumMap<>(incidents);
        counts.put(Incident.OVERRUN, frames);
        return new SelfCheck(packets, latePackets, lateness, inputWait, counts);
    }

    public List<Finding> findings() {
        List<Finding> findings = new ArrayList<>();
        if (!keptUp()) {
            findings.add(new Finding(
                    "could_not_keep_up",
                    String.format(
                            Locale.ROOT,
                            "This machine could not keep up: %d of %d packets left over 1 ms late (at worst %.1f ms), and input went"
                                    + " unread for up to %.1f ms. Programs saw more delay than the figures show. Lower the rate, or free a core.",
                            latePackets,
                            packets,
                            lateness == null ? 0 : lateness.max(),
                            inputWait == null ? 0 : inputWait.max())));
        }
        incidents.forEach((incident, frames) -> {
            if (incident.loses() && frames > 0) {
                findings.add(new Finding(
                        "lost_outside_queue",
                        "Outside the modelled queue, " + frames + " frames " + incident.description() + "."));
            }
        });
        return findings;
    }
}
