package dev.lowtide.queue.aqm;

import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;

/** The settings that all CoDel queues of one discipline share. */
record CodelRules(
        long targetNanos, long intervalNanos, boolean ecn, long ceThresholdNanos, TrafficClassSelector ceSelector) {
    static final Parameter<Long> TARGET =
            Parameter.of("target", TcKinds.time("1us", "60s"), "5ms", "the standing delay to allow");
    static final Parameter<Long> INTERVAL = Parameter.of(
            "interval",
            TcKinds.time("1us", "60s"),
            "100ms",
            "how long the delay may exceed the target; about the longest round trip");
    static final Parameter<Long> CE_THRESHOLD = Parameter.optional(
            "ce_threshold",
            TcKinds.time("0ms", "60s"),
            "also mark every ECN-capable packet that waited longer than this");

    static Parameter<Boolean> ecnParameter(String byDefault) {
        return Parameter.of("ecn", Kinds.SWITCH, byDefault, "mark ECN-capable packets instead of dropping them")
                .keyword("noecn", false);
    }

    static CodelRules of(Settings settings, boolean ecn, TrafficClassSelector ceSelector) {
        return new CodelRules(
                settings.get(TARGET),
                settings.get(INTERVAL),
                ecn,
                settings.find(CE_THRESHOLD).orElse(Long.MAX_VALUE),
                ceSelector);
    }
}
