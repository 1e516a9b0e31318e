package dev.lowtide.reecn;

/** A token bucket that starts full. It allows one overdraft, so that small packets cannot starve large ones. */
final class TokenBucket {
    private final double tokensPerNano;
    private final double depth;
    private double tokens;
    private long filledNanos;

    TokenBucket(double tokensPerSecond, double depth) {
        this.tokensPerNano = tokensPerSecond / 1e9;
        this.depth = depth;
        tokens = depth;
    }

    void fill(long nowNanos) {
        tokens = depth;
        filledNanos = nowNanos;
    }

    boolean hasTokens(long nowNanos) {
        tokens = Math.min(depth, tokens + (nowNanos - filledNanos) * tokensPerNano);
        filledNanos = nowNanos;
        return tokens > 0;
    }

    void take(double amount) {
        tokens -= amount;
    }
}
