package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;

/**
 * Turns the base and native probabilities into a verdict on one packet, so that p_C = (p_L / k)² (RFC 9332 Figure 7),
 * including the unexpected cases of §2.5.1.1.
 */
final class Coupling {
    /** What becomes of a packet. */
    enum Verdict {
        FORWARD,
        MARK,
        DROP,
        DROP_IN_OVERLOAD
    }

    private static final double NATIVE_AVERAGE_GAIN = 1.0 / 64;
    private static final double NEGLIGIBLE = 1e-9;
    private static final int OVERLOAD_COUNTERS = 3;

    private final SeededRandom random;
    private final double factor;
    private final double saturation;
    private final boolean dropOnOverload;
    private final boolean protectedQueue;
    private final boolean derandomized;

    /** The state of recur(), for each queue and each kind of sender, in and out of overload. */
    private final double[] counters = new double[12];

    private double nativeAverage;

    Coupling(Settings settings, SeededRandom random) {
        this.random = random;
        factor = settings.get(DualQParameters.COUPLING_FACTOR);
        saturation = saturation(settings);
        dropOnOverload = settings.get(DualQParameters.DROP_ON_OVERLOAD);
        protectedQueue = settings.get(DualQParameters.PROTECT);
        derandomized = settings.get(DualQParameters.DERANDOMIZE);
    }

    /** The p' at which overload begins: the square root of p_Cmax. */
    static double saturation(Settings settings) {
        return Math.min(1, 1 / settings.get(DualQParameters.COUPLING_FACTOR));
    }

    /** The highest p'. Without drop on overload, Classic's signal must stop rising where L4S's does. */
    static double ceiling(Settings settings) {
        return settings.get(DualQParameters.DROP_ON_OVERLOAD) ? 1 : saturation(settings);
    }

    boolean isSaturated(double base) {
        return base >= saturation;
    }

    /** Takes in p'_L for each packet that leaves the L queue, and returns the share of it that suits this packet. */
    double nativeFor(Packet packet, double nativeProbability) {
        nativeAverage += (nativeProbability - nativeAverage) * NATIVE_AVERAGE_GAIN;
        if (nativeAverage < NEGLIGIBLE) {
            nativeAverage = 0;
        }
        // Squaring a step's 0 or 1 would not weaken it, so a Classic sender's signal comes from the average.
        return Notes.response(packet) == Notes.SCALABLE ? nativeProbability : nativeAverage;
    }

    Verdict judge(Packet packet, double base, double nativeProbability) {
        int response = Notes.response(packet);
        if (response == Notes.NOT_ECT && protectedQueue && packet.queue == Buffer.L) {
            return Verdict.FORWARD;
        }
        if (dropOnOverload && isSaturated(base)) {
            if (occurs(packet, OVERLOAD_COUNTERS + response, base * base)) {
                return Verdict.DROP_IN_OVERLOAD;
            }
            return response == Notes.SCALABLE ? Verdict.MARK : Verdict.FORWARD;
        }
        if (response == Notes.SCALABLE) {
            return occurs(packet, response, Math.max(nativeProbability, factor * base))
                    ? Verdict.MARK
                    : Verdict.FORWARD;
        }
        double root = Math.max(base, nativeProbability * saturation);
        if (!occurs(packet, response, root * root)) {
            return Verdict.FORWARD;
        }
        return response == Notes.CLASSIC_ECN ? Verdict.MARK : Verdict.DROP;
    }

    /** One roll against a product is as likely to succeed as one roll against each factor, or as maxrand(). */
    private boolean occurs(Packet packet, int kind, double likelihood) {
        if (likelihood >= 1) {
            return true;
        }
        if (!derandomized) {
            return random.chance(likelihood);
        }
        int index = kind * 2 + packet.queue;
        counters[index] += likelihood;
        boolean due = counters[index] > 1;
        if (due) {
            counters[index] -= 1;
        }
        return due;
    }
}
