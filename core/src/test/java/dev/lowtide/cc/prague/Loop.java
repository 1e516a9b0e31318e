package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.Feedback;
import dev.lowtide.param.Settings;

/** A control whose window is always in flight on a path of fixed length; each step acknowledges some of it. */
final class Loop {
    static final int SEGMENT_BYTES = 1000;

    final Prague prague;
    final AckSample ack = new AckSample();
    private final long rttNanos;
    private double nowNanos;

    Loop(String parameters, long rttNanos) {
        PragueType type = new PragueType.Best();
        prague = new Prague(type, Settings.defaults(type.parameters()).withLine(parameters));
        this.rttNanos = rttNanos;
        prague.start(0, SEGMENT_BYTES, rttNanos, Feedback.ACCURATE);
        nowNanos = (double) rttNanos;
    }

    double window() {
        return prague.windowPackets();
    }

    void acknowledge(int packets, int marked) {
        double flight = ack.applicationLimited ? (double) ack.flightBytes / SEGMENT_BYTES : window();
        nowNanos += (double) packets * rttNanos / flight;
        ack.nowNanos = (long) nowNanos;
        ack.sentNanos = ack.nowNanos - rttNanos;
        ack.rttNanos = rttNanos;
        ack.smoothedRttNanos = rttNanos;
        ack.deliveredPackets = packets;
        ack.deliveredBytes = (long) packets * SEGMENT_BYTES;
        ack.markedPackets = marked;
        ack.markedBytes = (long) marked * SEGMENT_BYTES;
        ack.flightBytes = (long) (flight * SEGMENT_BYTES);
        prague.onAck(ack);
    }

    /** Grows to a window by slow start. */
    Loop grownTo(double packets) {
        while (window() < packets) {
            acknowledge(Math.max(1, (int) Math.min(window(), packets - window())), 0);
        }
        return this;
    }

    /** Acknowledges unmarked packets one by one, for a number of round trips. */
    void passRounds(double rounds) {
        double untilNanos = nowNanos + rounds * rttNanos;
        while (nowNanos < untilNanos) {
            acknowledge(1, 0);
        }
    }
}
