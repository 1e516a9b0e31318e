package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;

/**
 * The PI controller of RFC 9332 Figure 8, driven by the longer wait at the heads of the two queues.
 *
 * <p>It needs no timer. The heads cannot change between two calls, so the delay at each missed update is known: zero
 * for a while, then rising by one interval per update. Each of those runs is summed in closed form.
 */
final class Pi2 implements BaseAqm {
    private static final long NOT_STARTED = Long.MIN_VALUE;

    private final Buffer buffer;
    private final long targetNanos;
    private final long intervalNanos;
    private final long burstNanos;
    private final double alphaPerNano;
    private final double betaPerNano;
    private final double ceiling;

    private long nextUpdateNanos = NOT_STARTED;
    private long previousDelayNanos;
    private double probability;

    Pi2(Settings settings, Buffer buffer) {
        this.buffer = buffer;
        targetNanos = settings.get(DualPi2Type.TARGET);
        intervalNanos = settings.get(DualPi2Type.TUPDATE);
        burstNanos = settings.get(DualQParameters.BURST);
        alphaPerNano = settings.get(DualPi2Type.ALPHA) / 1e9;
        betaPerNano = settings.get(DualPi2Type.BETA) / 1e9;
        ceiling = Coupling.ceiling(settings);
    }

    @Override
    public void advance(long nowNanos) {
        if (nowNanos >= nextUpdateNanos) {
            catchUp(nowNanos);
        }
    }

    @Override
    public double probability(Packet packet, long nowNanos) {
        return probability;
    }

    @Override
    public double latestProbability() {
        return probability;
    }

    private void catchUp(long nowNanos) {
        if (nextUpdateNanos == NOT_STARTED) {
            nextUpdateNanos = nowNanos + intervalNanos;
        }
        // An allowed burst must not reach L4S senders by way of the coupling either.
        long waitingSinceNanos = nowNanos
                - Math.max(buffer.classic.headDelayNanos(nowNanos), buffer.l4s.headDelayNanos(nowNanos) - burstNanos);
        while (nextUpdateNanos <= nowNanos) {
            boolean waiting = nextUpdateNanos >= waitingSinceNanos;
            update(waiting ? nextUpdateNanos - waitingSinceNanos : 0);
            long further = ((waiting ? nowNanos : waitingSinceNanos) - nextUpdateNanos) / intervalNanos;
            if (waiting) {
                updateWhileRising(further);
            } else {
                add(-alphaPerNano * targetNanos * further);
            }
            nextUpdateNanos += (further + 1) * intervalNanos;
        }
    }

    private void update(long delayNanos) {
        add(alphaPerNano * (delayNanos - targetNanos) + betaPerNano * (delayNanos - previousDelayNanos));
        previousDelayNanos = delayNanos;
    }

    /** The changes grow by a fixed amount, so the negative ones come first and each sign meets only one bound. */
    private void updateWhileRising(long updates) {
        double growth = alphaPerNano * intervalNanos;
        double first = alphaPerNano * (previousDelayNanos + intervalNanos - targetNanos) + betaPerNano * intervalNanos;
        double falling = first < 0 ? Math.min((double) updates, Math.ceil(-first / growth)) : 0;
        add(series(first, growth, falling));
        add(series(first + falling * growth, growth, updates - falling));
        previousDelayNanos += updates * intervalNanos;
    }

    private static double series(double first, double growth, double terms) {
        return terms * (first + growth * (terms - 1) / 2);
    }

    private void add(double change) {
        probability = Math.max(0, Math.min(ceiling, probability + change));
    }
}
