package dev.lowtide.cli;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.SenderConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a stream of {@code send} or {@code serve} is like. */
final class StreamFlags {
    static final Kind<Long> RATE = Kinds.rate("10kbit", "1Tbit");
    static final Kind<Long> DURATION = Kinds.time("100ms", "500h");

    private static final int DEFAULT_FRAMES_PER_SECOND = 60;

    /** udp_prague's window covers the round trip but not the wait for a report, so its sender idles for that long. */
    private static final int OWN_REPORT_PERIOD_MILLIS = 1;

    @Option(
            names = "--rate",
            paramLabel = "RATE",
            description = "the most UDP payload that a stream sends (default: no cap)")
    private @Nullable String rate;

    @Option(names = "--video", description = "send frames as large as the path allows, instead of bulk data")
    private boolean video;

    @Option(names = "--fps", paramLabel = "N", description = "frames a second; implies --video (default: 60)")
    private @Nullable String fps;

    @Option(names = "--rfc8888", description = "feed back periodic reports, instead of an ACK for each packet")
    private boolean reports;

    @Option(
            names = "--report-period",
            paramLabel = "TIME",
            description = "implies --rfc8888 (default: 1ms from this end, 25ms from the other)")
    private @Nullable String reportPeriod;

    @Option(names = "--packet-size", paramLabel = "SIZE", description = "each datagram's UDP payload (default: 1400)")
    private String packetSize = String.valueOf(SenderConfig.DEFAULT_DATAGRAM_BYTES);

    @Option(names = "--dscp", paramLabel = "DSCP", description = "the data's Diffserv codepoint (default: 0)")
    private String dscp = "0";

    Request request(Request.Control control, int durationMillis, boolean receivesHere) {
        int usualPeriodMillis = receivesHere ? OWN_REPORT_PERIOD_MILLIS : SenderConfig.USUAL_REPORT_PERIOD_MILLIS;
        long framesPerSecond = fps != null
                ? read("--fps", Kinds.integer(1, Request.MAX_FRAMES_PER_SECOND), fps)
                : video ? DEFAULT_FRAMES_PER_SECOND : 0;
        long periodMillis = reportPeriod != null
                ? read("--report-period", Kinds.time("1ms", Request.MAX_REPORT_PERIOD_MILLIS + "ms"), reportPeriod)
                        / 1_000_000
                : reports ? usualPeriodMillis : 0;
        Kind<Long> size = Kinds.bytes(
                String.valueOf(SenderConfig.MIN_DATAGRAM_BYTES), String.valueOf(SenderConfig.MAX_DATAGRAM_BYTES));
        return new Request(
                control,
                read("--dscp", Kinds.DSCP, dscp).intValue(),
                (int) framesPerSecond,
                read("--packet-size", size, packetSize).intValue(),
                (int) periodMillis,
                capKilobitsPerSecond(rate),
                durationMillis);
    }

    static int capKilobitsPerSecond(@Nullable String rate) {
        return rate == null ? 0 : (int) (read("--rate", RATE, rate) / 1000);
    }

    static <T> T read(String flag, Kind<T> kind, String text) {
        try {
            return kind.parse(text);
        } catch (BadInputException e) {
            throw e.at(flag);
        }
    }
}
