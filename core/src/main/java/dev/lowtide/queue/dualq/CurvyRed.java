package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;

/**
 * Curvy RED (2016 DualQ draft, Appendix A). Classic packets are judged by their average wait, and L packets by the wait
 * at the head of the Classic queue, which unlike the average cannot go stale when Classic traffic stops.
 */
final class CurvyRed implements BaseAqm {
    private final Buffer buffer;
    private final Curve curve;
    private final long thresholdNanos;
    private final double saturation;
    private final double ceiling;
    private double latest;

    CurvyRed(Settings settings, Buffer buffer) {
        this.buffer = buffer;
        int scale = settings.get(CurvyRedType.SCALE).intValue();
        int smoothing = settings.get(CurvyRedType.SMOOTHING).intValue();
        int curviness = settings.get(CurvyRedType.CURVINESS).intValue();
        curve = settings.get(CurvyRedType.ARITHMETIC) == Curve.Arithmetic.REAL
                ? new Curve.Real(scale, smoothing, curviness)
                : new Curve.Shifted(scale, smoothing, curviness);
        thresholdNanos = settings.get(CurvyRedType.MIN_TH);
        saturation = Coupling.saturation(settings);
        ceiling = Coupling.ceiling(settings);
    }

    @Override
    public double probability(Packet packet, long nowNanos) {
        long waitNanos = nowNanos - packet.enqueuedNanos;
        boolean inL = packet.queue == Buffer.L;
        double fromClassic =
                probabilityAt(inL ? buffer.classic.headDelayNanos(nowNanos) : curve.smoothNanos(waitNanos));
        // The L queue drives the curve only in overload (RFC 9332 §4.2.3.1); below that its own marker suffices.
        double fromL4s = probabilityAt(inL ? waitNanos : buffer.l4s.headDelayNanos(nowNanos));
        latest = Math.min(ceiling, fromL4s >= saturation ? Math.max(fromClassic, fromL4s) : fromClassic);
        return latest;
    }

    @Override
    public double latestProbability() {
        return latest;
    }

    private double probabilityAt(long waitNanos) {
        return curve.probability(Math.max(0, waitNanos - thresholdNanos));
    }
}
