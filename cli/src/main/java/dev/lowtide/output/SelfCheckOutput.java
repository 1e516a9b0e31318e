package dev.lowtide.output;

import dev.lowtide.live.bridge.SelfCheck;
import dev.lowtide.result.Delay;
import java.util.stream.Collectors;

/** A live bottleneck's check on itself, as JSON and as text. */
public final class SelfCheckOutput {
    private SelfCheckOutput() {}

    public static Json json(SelfCheck self) {
        Json lost = new Json();
        Json forwarded = new Json();
        self.incidents()
                .forEach((incident, frames) -> (incident.loses() ? lost : forwarded).put(incident.key(), frames));
        return new Json()
                .put("kept_up", self.keptUp())
                .put("packets", self.packets())
                .put("late_packets", self.latePackets())
                .put("lateness_ms", ResultJson.delay(self.lateness()))
                .put("input_wait_ms", ResultJson.delay(self.inputWait()))
                .put("lost_outside_queue", self.lostOutside())
                .put("lost", lost)
                .put("unusual", forwarded);
    }

    public static String text(SelfCheck self) {
        Delay late = self.lateness();
        String unusual = self.incidents().entrySet().stream()
                .filter(entry -> !entry.getKey().loses() && entry.getValue() > 0)
                .map(entry -> entry.getValue() + " " + entry.getKey().description())
                .collect(Collectors.joining(", "));
        return "Self-check: "
                + (late == null
                        ? "no packets crossed"
                        : "packets left " + TextTable.figure(late.p50()) + " ms late at the median, "
                                + TextTable.figure(late.p99()) + " at p99 and " + TextTable.figure(late.max())
                                + " at worst")
                + "; " + self.lostOutside() + " lost outside the queue."
                + (unusual.isEmpty() ? "" : " Of the frames, " + unusual + ".");
    }
}
