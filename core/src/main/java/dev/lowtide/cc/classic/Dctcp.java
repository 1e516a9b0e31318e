package dev.lowtide.cc.classic;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;

/** Data Center TCP (RFC 8257), with the marks counted by Accurate ECN. */
public final class Dctcp extends ClassicControl {
    /** The codepoints that DCTCP may send. */
    enum Codepoint {
        ECT0,
        ECT1
    }

    private static final Parameter<Double> GAIN = Parameter.of(
            "gain", Kinds.number("1/1024", "1"), "1/16", "the weight of a round in the moving average of marks (g)");
    private static final Parameter<Codepoint> CODEPOINT = Parameter.of(
            "codepoint",
            Kinds.choice(Codepoint.class),
            "ect0",
            "ect0 as in Linux, or ect1 to enter a DualQ's L queue in a controlled network");

    /** Registers {@code dctcp}. */
    public static final class Type implements CongestionControlType {
        @Override
        public String name() {
            return "dctcp";
        }

        @Override
        public String summary() {
            return "Data Center TCP (RFC 8257)";
        }

        @Override
        public List<Parameter<?>> parameters() {
            return List.of(GAIN, CODEPOINT, PACING);
        }

        @Override
        public Feedback feedback() {
            return Feedback.ACCURATE;
        }

        @Override
        public CongestionControl create(Settings settings) {
            return new Dctcp(settings);
        }
    }

    private final double gain;

    /** DCTCP.Alpha. */
    private double markedShare = 1;

    private boolean accurate;
    private long roundStartNanos;
    private long deliveredBytes;
    private long markedBytes;

    private Dctcp(Settings settings) {
        super(settings.get(PACING), false, settings.get(CODEPOINT) == Codepoint.ECT1 ? Ecn.ECT1 : Ecn.ECT0);
        gain = settings.get(GAIN);
    }

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        super.start(nowNanos, segmentBytes, rttNanos, feedback);
        accurate = feedback == Feedback.ACCURATE;
        roundStartNanos = nowNanos;
    }

    @Override
    void observe(AckSample ack) {
        deliveredBytes += ack.deliveredBytes;
        markedBytes += ack.markedBytes;
        if (ack.sentNanos >= roundStartNanos && deliveredBytes > 0) {
            markedShare += gain * (Math.min(1, (double) markedBytes / deliveredBytes) - markedShare);
            roundStartNanos = ack.nowNanos;
            deliveredBytes = 0;
            markedBytes = 0;
        }
    }

    @Override
    double keptShare(boolean marked) {
        return marked && accurate ? 1 - markedShare / 2 : 0.5;
    }

    @Override
    void avoidCongestion(AckSample ack, double segments) {
        window += segments / window;
    }
}
