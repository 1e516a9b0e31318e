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
import org.jspecify.annotations.Nullable;

/**
 * CUBIC (RFC 9438). Where the RFC and Linux differ it follows Linux, the CUBIC that flows really meet: the
 * Reno-friendly estimate keeps its slower slope throughout, and the curve is read one minimum round trip ahead.
 */
public final class Cubic extends ClassicControl {
    private static final Parameter<Boolean> HYSTART =
            Parameter.of("hystart", Kinds.SWITCH, "on", "leave slow start before the first loss");
    private static final Parameter<Boolean> FAST_CONVERGENCE =
            Parameter.of("fast_convergence", Kinds.SWITCH, "on", "yield sooner to new flows (RFC 9438 §4.7)");

    /** Registers {@code cubic}. */
    public static final class Type implements CongestionControlType {
        @Override
        public String name() {
            return "cubic";
        }

        @Override
        public String summary() {
            return "CUBIC (RFC 9438) with HyStart, as in Linux";
        }

        @Override
        public List<Parameter<?>> parameters() {
            return List.of(HYSTART, FAST_CONVERGENCE, PACING, TSO);
        }

        @Override
        public Feedback feedback() {
            return Feedback.CLASSIC;
        }

        @Override
        public CongestionControl create(Settings settings) {
            return new Cubic(settings);
        }
    }

    private static final double C = 0.4;
    private static final double BETA = 0.7;
    private static final double RENO_SLOPE = 3 * (1 - BETA) / (1 + BETA);

    /** Linux grows by at least this share per round until it has met congestion. */
    private static final double FIRST_GROWTH = 0.05;

    private static final long NO_EPOCH = Long.MIN_VALUE;

    private final boolean fastConvergence;
    private final @Nullable HyStart hyStart;
    private long minRttNanos;
    private long lastAckNanos;

    /** W_max, or 0 when there is none to return to. */
    private double peakWindow;

    private long epochNanos = NO_EPOCH;
    private double plateauWindow;

    /** K. */
    private double plateauSeconds;

    /** W_est. */
    private double renoWindow;

    private Cubic(Settings settings) {
        super(settings.get(PACING), settings.get(TSO), Ecn.ECT0);
        fastConvergence = settings.get(FAST_CONVERGENCE);
        hyStart = settings.get(HYSTART) ? new HyStart(isPaced()) : null;
    }

    @Override
    void observe(AckSample ack) {
        if (ack.rttNanos > 0 && (minRttNanos == 0 || ack.rttNanos < minRttNanos)) {
            minRttNanos = ack.rttNanos;
        }
        // §4.2: time in which the window was not used does not count.
        if (epochNanos != NO_EPOCH && ack.applicationLimited) {
            epochNanos += ack.nowNanos - lastAckNanos;
        }
        lastAckNanos = ack.nowNanos;
        if (hyStart != null && window < threshold && hyStart.findsPathFull(ack, window, minRttNanos)) {
            threshold = window;
        }
    }

    @Override
    double keptShare(boolean marked) {
        peakWindow = fastConvergence && window < peakWindow ? window * (1 + BETA) / 2 : window;
        epochNanos = NO_EPOCH;
        return BETA;
    }

    @Override
    void avoidCongestion(AckSample ack, double segments) {
        if (epochNanos == NO_EPOCH) {
            epochNanos = ack.nowNanos;
            plateauWindow = Math.max(peakWindow, window);
            plateauSeconds = StrictMath.cbrt((plateauWindow - window) / C);
            renoWindow = window;
        }
        double fromPlateau = (ack.nowNanos - epochNanos + minRttNanos) * 1e-9 - plateauSeconds;
        double target = plateauWindow + C * fromPlateau * fromPlateau * fromPlateau;
        double share = segments / window;
        renoWindow += RENO_SLOPE * share;
        double perRound = Math.max(Math.max(target, renoWindow) - window, peakWindow == 0 ? FIRST_GROWTH * window : 0);
        window += Math.min(perRound, window / 2) * share;
    }

    /** §4.8. */
    @Override
    public void onTimeout(long nowNanos, boolean repeated) {
        super.onTimeout(nowNanos, repeated);
        peakWindow = 0;
        epochNanos = NO_EPOCH;
    }

    @Override
    public void onIdle(long idleNanos, long timeouts) {
        super.onIdle(idleNanos, timeouts);
        epochNanos = NO_EPOCH;
    }

    @Override
    public void onSpuriousLoss() {
        super.onSpuriousLoss();
        epochNanos = NO_EPOCH;
    }
}
