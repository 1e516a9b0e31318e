package dev.lowtide.live.bridge;

import dev.lowtide.metrics.DelayMeter;
import java.util.EnumMap;
import java.util.Map;

/** Measures the bottleneck's own faults, over the whole run. */
public final class SelfMeter {
    private final DelayMeter lateness = new DelayMeter(2);
    private final DelayMeter inputWait = new DelayMeter(2);
    private final long[] incidents = new long[Incident.values().length];
    private long latePackets;
    private boolean stopped;

    /** Ends the timing of packets. */
    void stop() {
        stopped = true;
    }

    public SelfMeter() {}

    @SuppressWarnings("EnumOrdinal")
    public void count(Incident incident) {
        incidents[incident.ordinal()]++;
    }

    public void onDelivery(long lateNanos) {
        if (!stopped) {
            lateness.add(Math.max(0, lateNanos));
            latePackets += lateNanos > SelfCheck.LATE_NANOS ? 1 : 0;
        }
    }

    public void onRead(long waitedNanos) {
        if (!stopped) {
            inputWait.add(waitedNanos);
        }
    }

    @SuppressWarnings("EnumOrdinal")
    public SelfCheck result() {
        Map<Incident, Long> counts = new EnumMap<>(Incident.class);
        for (Incident incident : Incident.values()) {
            counts.put(incident, incidents[incident.ordinal()]);
        }
        return new SelfCheck(lateness.count(), latePackets, lateness.result(), inputWait.result(), counts);
    }
}
