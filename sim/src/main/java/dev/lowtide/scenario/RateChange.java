package dev.lowtide.scenario;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;

/**
 * A scheduled change of a link's rate, written {@code 30s:rate=25Mbit}.
 *
 * @param atNanos when
 * @param bitsPerSecond the rate from then on
 */
public record RateChange(long atNanos, long bitsPerSecond) {
    private static final Parameter<Long> RATE = Parameter.optional("rate", Limits.RATE, "the new rate");

    static final Kind<RateChange> KIND = new Kind<>("TIME:rate=RATE", RateChange::parse, RateChange::toString);

    private static RateChange parse(String text) {
        int colon = text.indexOf(':');
        if (colon < 0 || !text.substring(colon + 1).matches("\\s*\\p{L}.*")) {
            throw new BadInputException("cannot read '" + text + "'; write it like 30s:rate=25Mbit");
        }
        return new RateChange(
                Limits.INSTANT.parse(text.substring(0, colon)),
                Settings.defaults(List.of(RATE))
                        .withLine(text.substring(colon + 1))
                        .get(RATE));
    }

    @Override
    public String toString() {
        return Kinds.formatTime(atNanos) + ":rate=" + Kinds.formatRate(bitsPerSecond);
    }
}
