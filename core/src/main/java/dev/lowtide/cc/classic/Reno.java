package dev.lowtide.cc.classic;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;

/** Reno (RFC 5681): one segment more per round, and half on a signal. */
public final class Reno extends ClassicControl {
    /** Registers {@code reno}. */
    public static final class Type implements CongestionControlType {
        @Override
        public String name() {
            return "reno";
        }

        @Override
        public String summary() {
            return "Reno (RFC 5681)";
        }

        @Override
        public List<Parameter<?>> parameters() {
            return List.of(PACING, TSO);
        }

        @Override
        public Feedback feedback() {
            return Feedback.CLASSIC;
        }

        @Override
        public CongestionControl create(Settings settings) {
            return new Reno(settings.get(PACING), settings.get(TSO));
        }
    }

    public Reno(boolean paced) {
        this(paced, false);
    }

    private Reno(boolean paced, boolean batches) {
        super(paced, batches, Ecn.ECT0);
    }

    /** Takes over from another control, at that one's window. */
    public void continueFrom(double segments, boolean inSlowStart) {
        window = Math.max(segments, 1);
        if (!inSlowStart) {
            threshold = Math.max(segments, 2);
        }
    }

    @Override
    double keptShare(boolean marked) {
        return 0.5;
    }

    @Override
    void avoidCongestion(AckSample ack, double segments) {
        window += segments / window;
    }
}
