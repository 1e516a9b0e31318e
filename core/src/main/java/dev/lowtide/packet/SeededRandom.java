package dev.lowtide.packet;

/**
 * A fast generator (SplitMix64, by Steele, Lea and Flood) whose output is fixed by its seed on every JVM. Not for
 * secrets, and not thread-safe.
 */
public final class SeededRandom {
    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

    private final long seed;
    private long state;

    /** A generator whose output depends only on the seed. */
    public SeededRandom(long seed) {
        this.seed = seed;
        this.state = mix(seed);
    }

    /** A generator for a named part, which does not depend on what this one or any other part has drawn. */
    public SeededRandom derive(String part, long index) {
        return new SeededRandom(mix(mix(seed + GOLDEN_GAMMA) + part.hashCode()) + index * GOLDEN_GAMMA);
    }

    static long mix(long bits) {
        long z = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** The next 64 uniform bits. */
    public long nextLong() {
        state += GOLDEN_GAMMA;
        return mix(state);
    }

    /** Uniform in [0, 1). */
    public double nextDouble() {
        return (nextLong() >>> 11) * 0x1.0p-53;
    }

    /** Uniform in [0, bound), or 0 for a bound of 0. */
    public long below(long bound) {
        return Math.multiplyHigh(nextLong() >>> 1, bound << 1);
    }

    /** True with this probability. A probability of 0 draws nothing. */
    public boolean chance(double probability) {
        return probability > 0 && nextDouble() < probability;
    }
}
