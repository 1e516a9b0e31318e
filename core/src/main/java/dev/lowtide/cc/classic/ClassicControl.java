package dev.lowtide.cc.classic;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;

/**
 * What Reno, CUBIC and DCTCP share (RFC 5681): slow start, one reduction per round, and no growth during it. Windows
 * are in segments.
 */
abstract class ClassicControl implements CongestionControl {
    static final Parameter<Boolean> PACING =
            Parameter.of("pacing", Kinds.SWITCH, "off", "space the packets, as Linux does under the fq qdisc");

    static final Parameter<Boolean> TSO = Parameter.of(
            "tso",
            Kinds.SWITCH,
            "on",
            "without pacing, send in bursts of up to 1 ms, as Linux's segmentation offload does");

    /** RFC 6928. */
    static final double INITIAL_WINDOW = 10;

    private static final double MIN_WINDOW = 2;

    /** Far above what any receiver can announce; keeps an unchallenged window finite. */
    private static final double MAX_WINDOW = 1 << 26;

    double window = INITIAL_WINDOW;
    double threshold = MAX_WINDOW;

    private final boolean paced;
    private final boolean batches;
    private Ecn codepoint;
    private int segmentBytes;
    private long smoothedRttNanos;
    private long reducedNanos = Long.MIN_VALUE;
    private boolean holding;
    private double windowBeforeLoss;
    private double thresholdBeforeLoss;
    private long reducedBeforeLossNanos;

    ClassicControl(boolean paced, boolean batches, Ecn codepoint) {
        this.paced = paced;
        this.batches = batches && !paced;
        this.codepoint = codepoint;
    }

    /** The share of the window to keep; {@code marked} says that the signal was a mark and not a loss. */
    abstract double keptShare(boolean marked);

    /** Grows the window in congestion avoidance. */
    abstract void avoidCongestion(AckSample ack, double segments);

    /** Sees every ACK first. */
    void observe(AckSample ack) {}

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        this.segmentBytes = segmentBytes;
        smoothedRttNanos = rttNanos;
        if (feedback == Feedback.NONE) {
            codepoint = Ecn.NOT_ECT;
        } else if (feedback == Feedback.CLASSIC) {
            codepoint = Ecn.ECT0;
        }
    }

    @Override
    public final void limitInitialWindow(int segments) {
        window = Math.min(window, segments);
    }

    @Override
    public final void onAck(AckSample ack) {
        smoothedRttNanos = ack.smoothedRttNanos;
        observe(ack);
        boolean afterReduction = ack.sentNanos >= reducedNanos;
        holding &= !afterReduction;
        if (ack.markedPackets > 0 && afterReduction && !ack.inRecovery) {
            windowBeforeLoss = 0;
            reduce(ack.nowNanos, true);
        } else if (!holding && !ack.inRecovery && !ack.applicationLimited) {
            double segments = (double) ack.deliveredBytes / segmentBytes;
            if (window < threshold) {
                double step = Math.min(segments, threshold - window);
                window += step;
                segments -= step;
            }
            if (segments > 0 && window < MAX_WINDOW) {
                avoidCongestion(ack, segments);
            }
        }
    }

    @Override
    public final void onLoss(long nowNanos, long sentNanos) {
        windowBeforeLoss = 0;
        if (sentNanos >= reducedNanos) {
            rememberForUndo();
            reduce(nowNanos, false);
        }
    }

    @Override
    public void onTimeout(long nowNanos, boolean repeated) {
        if (!repeated) {
            rememberForUndo();
            if (!holding) {
                reduce(nowNanos, false);
            }
        }
        window = 1;
        reducedNanos = nowNanos;
        holding = false;
    }

    @Override
    public void onSpuriousLoss() {
        if (windowBeforeLoss > 0) {
            window = Math.max(window, windowBeforeLoss);
            threshold = Math.max(threshold, thresholdBeforeLoss);
            // A real loss from the same flight must still get its response.
            reducedNanos = reducedBeforeLossNanos;
            holding = false;
        }
    }

    /** RFC 2861: the window halves for each timeout of silence. */
    @Override
    public void onIdle(long idleNanos, long timeouts) {
        threshold = Math.max(threshold, window * 3 / 4);
        window = Math.max(Math.scalb(window, (int) -Math.min(timeouts, 64)), Math.min(window, INITIAL_WINDOW));
    }

    @Override
    public final void onEcnFailure() {
        codepoint = Ecn.NOT_ECT;
    }

    @Override
    public final long windowBytes() {
        return ((long) window) * segmentBytes;
    }

    /** Linux's ratios: 200% early in slow start, then 120%. */
    @Override
    public final long pacingBitsPerSecond() {
        return paced && smoothedRttNanos > 0
                ? 1 + (long) ((window < threshold / 2 ? 2 : 1.2) * window * segmentBytes * 8e9 / smoothedRttNanos)
                : 0;
    }

    @Override
    public final boolean batchesSegments() {
        return batches;
    }

    @Override
    public final Ecn codepoint() {
        return codepoint;
    }

    final boolean isPaced() {
        return paced;
    }

    private void rememberForUndo() {
        windowBeforeLoss = window;
        thresholdBeforeLoss = threshold;
        reducedBeforeLossNanos = reducedNanos;
    }

    private void reduce(long nowNanos, boolean marked) {
        threshold = Math.max(window * keptShare(marked), MIN_WINDOW);
        window = Math.min(window, threshold);
        reducedNanos = nowNanos;
        holding = true;
    }
}
