package dev.lowtide.udp;

/** The 32-bit microsecond timestamps of one end, and the echo of its peer's. */
final class WireClock {
    private final int origin;
    private boolean heard;
    private int peerTimestamp;
    private long heardNanos;

    WireClock(int origin) {
        this.origin = origin;
    }

    int timestamp(long nanos) {
        return origin + (int) Math.floorDiv(nanos, 1000L);
    }

    void hear(int timestamp, long arrivalNanos) {
        heard = true;
        peerTimestamp = timestamp;
        heardNanos = arrivalNanos;
    }

    /** The echo runs on while we hold it, so that the peer's round trip leaves that time out. */
    void stamp(UdpMessage message, long nowNanos) {
        message.timestamp = timestamp(nowNanos);
        message.echo = heard ? peerTimestamp + (int) ((nowNanos - heardNanos) / 1000) : 0;
    }

    /** The round trip that an echo shows, or 0 if it shows none. */
    long rttNanos(int echo, long arrivalNanos) {
        int micros = timestamp(arrivalNanos) - echo;
        return echo == 0 || micros < 0 || micros > 60_000_000 ? 0 : Math.max(1, micros) * 1000L;
    }
}
