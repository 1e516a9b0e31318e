package dev.lowtide.tcp;

import dev.lowtide.packet.TcpHeader;
import java.util.concurrent.TimeUnit;

/** The timestamps option (RFC 7323): a millisecond clock, its echo, and protection against wrapped sequences. */
final class Timestamps {
    static final int OPTION_BYTES = 12;
    static final int UNPADDED_BYTES = 10;

    private static final long TICK_NANOS = 1_000_000;

    /** After this long the peer's clock may have wrapped (RFC 7323 §5.5). */
    private static final long RECENT_VALID_NANOS = TimeUnit.DAYS.toNanos(24);

    private final int clockOffset;
    private boolean enabled = true;
    private int recent;
    private long recentNanos;

    Timestamps(int clockOffset) {
        this.clockOffset = clockOffset;
    }

    void negotiate(TcpHeader syn, long nowNanos) {
        enabled = syn.hasTimestamp;
        recent = syn.timestamp;
        recentNanos = nowNanos;
    }

    boolean enabled() {
        return enabled;
    }

    void stamp(TcpHeader out, long nowNanos) {
        out.hasTimestamp = enabled;
        out.timestamp = clock(nowNanos);
        out.timestampEcho = recent;
    }

    /** Whether the segment was sent before one already accepted (PAWS, RFC 7323 §5.3). */
    boolean isStale(TcpHeader in, long nowNanos) {
        return enabled && in.hasTimestamp && in.timestamp - recent < 0 && nowNanos - recentNanos < RECENT_VALID_NANOS;
    }

    /** Takes the segment's timestamp as the one to echo. */
    void remember(TcpHeader in, long nowNanos) {
        if (in.hasTimestamp) {
            recent = in.timestamp;
            recentNanos = nowNanos;
        }
    }

    /** Takes a repeated SYN or SYN/ACK, so that the peer does not count its own timeout into the round trip. */
    void rememberIfFresh(TcpHeader in, long nowNanos) {
        if (!isStale(in, nowNanos)) {
            remember(in, nowNanos);
        }
    }

    /** Whether the ACK answers a segment sent before the given time (RFC 3522). */
    boolean echoesBefore(TcpHeader ack, long nanos) {
        return enabled && ack.hasTimestamp && ack.timestampEcho - clock(nanos) < 0;
    }

    /** The round trip that the echo shows, or 0 if the clock is too coarse to tell. */
    long echoedRttNanos(TcpHeader ack, long nowNanos) {
        int ticks = clock(nowNanos) - ack.timestampEcho;
        return enabled && ack.hasTimestamp && ticks > 1 && ticks < 3_600_000 ? ticks * TICK_NANOS : 0;
    }

    private int clock(long nowNanos) {
        return clockOffset + (int) (nowNanos / TICK_NANOS);
    }
}
