package dev.lowtide.udp;

import static dev.lowtide.udp.BigEndian.get16;
import static dev.lowtide.udp.BigEndian.get32;
import static dev.lowtide.udp.BigEndian.put16;
import static dev.lowtide.udp.BigEndian.put32;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import org.jspecify.annotations.Nullable;

/**
 * What a test stream is to be like. It rides after the header of a data message or an ACK, where udp_prague does not
 * look, and so tells our responder what udp_prague takes from its command line.
 *
 * @param framesPerSecond 0 for bulk
 * @param reportPeriodMillis 0 for ACKs
 * @param capKilobitsPerSecond 0 for no cap
 * @param durationMillis 0 asks a stream to end
 */
public record Request(
        Control control,
        int dscp,
        int framesPerSecond,
        int datagramBytes,
        int reportPeriodMillis,
        int capKilobitsPerSecond,
        int durationMillis) {
    /** The congestion controls that a responder runs for a peer. */
    public enum Control {
        PRAGUE(0, "prague"),
        /** For the two-flow test, which needs a flow that stays scalable at a Classic bottleneck. */
        SCALABLE(1, "prague fallback=off"),
        CUBIC(2, "cubic");

        private final int code;
        private final String line;

        Control(int code, String line) {
            this.code = code;
            this.line = line;
        }

        public CongestionControl create() {
            return CongestionControlType.parse(line);
        }
    }

    public static final int MAX_FRAMES_PER_SECOND = 255;
    public static final int MAX_REPORT_PERIOD_MILLIS = 200;

    /** A duration that stands for no end. */
    public static final int ENDLESS = Integer.MAX_VALUE;

    static final int BYTES = 19;

    /** "LTr1" */
    private static final int MAGIC = 0x4c547231;

    public Request {
        if (!isValid(dscp, framesPerSecond, datagramBytes, reportPeriodMillis, capKilobitsPerSecond, durationMillis)) {
            throw new IllegalArgumentException("a field of the request is out of range");
        }
    }

    private static boolean isValid(int dscp, int fps, int bytes, int period, int cap, int duration) {
        return dscp >= 0
                && dscp < 64
                && fps >= 0
                && fps <= MAX_FRAMES_PER_SECOND
                && bytes >= SenderConfig.MIN_DATAGRAM_BYTES
                && bytes <= SenderConfig.MAX_DATAGRAM_BYTES
                && period >= 0
                && period <= MAX_REPORT_PERIOD_MILLIS
                && cap >= 0
                && duration >= 0;
    }

    /** Bulk data in datagrams of the usual size, with ACKs. */
    public static Request bulk(Control control, int durationMillis) {
        return new Request(control, 0, 0, SenderConfig.DEFAULT_DATAGRAM_BYTES, 0, 0, durationMillis);
    }

    public Request with(int cap, int duration) {
        return new Request(control, dscp, framesPerSecond, datagramBytes, reportPeriodMillis, cap, duration);
    }

    /** For a receiver that chooses its own feedback. */
    Request withUnknownFeedback() {
        return new Request(control, dscp, framesPerSecond, datagramBytes, 0, capKilobitsPerSecond, durationMillis);
    }

    ReceiverConfig receiverConfig(boolean totals, int clockOrigin) {
        return new ReceiverConfig(reportPeriodMillis * 1_000_000L, totals, true, clockOrigin);
    }

    /** The request at this place in a datagram of {@code length} bytes, if there is a valid one. */
    static @Nullable Request parse(byte[] bytes, int at, int length) {
        if (length - at < BYTES || get32(bytes, at) != MAGIC) {
            return null;
        }
        int fps = bytes[at + 6] & 0xff;
        int size = get16(bytes, at + 7);
        int period = get16(bytes, at + 9);
        int cap = get32(bytes, at + 11);
        int duration = get32(bytes, at + 15);
        for (Control control : Control.values()) {
            if (control.code == bytes[at + 4] && isValid(bytes[at + 5], fps, size, period, cap, duration)) {
                return new Request(control, bytes[at + 5], fps, size, period, cap, duration);
            }
        }
        return null;
    }

    void emit(byte[] bytes, int at) {
        put32(bytes, at, MAGIC);
        bytes[at + 4] = (byte) control.code;
        bytes[at + 5] = (byte) dscp;
        bytes[at + 6] = (byte) framesPerSecond;
        put16(bytes, at + 7, datagramBytes);
        put16(bytes, at + 9, reportPeriodMillis);
        put32(bytes, at + 11, capKilobitsPerSecond);
        put32(bytes, at + 15, durationMillis);
    }
}
