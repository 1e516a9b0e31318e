package dev.lowtide.cc.prague;

/** DCTCP's alpha, the share of marked packets averaged once per round, kept upscaled (Prague draft §2.3.2). */
final class PerRoundAverage implements MarkAverage {
    private final int rounds;
    private long upscaledShare;
    private long deliveredInRound;
    private long markedInRound;

    PerRoundAverage(int rounds) {
        this.rounds = rounds;
    }

    @Override
    public void start(long marksPerRound, long roundPackets) {
        upscaledShare = Math.min(Carry.ONE, (marksPerRound << Carry.COARSE_BITS) / roundPackets) * rounds;
    }

    @Override
    public void add(long delivered, long marked, long roundPackets, boolean roundEnded) {
        deliveredInRound += delivered;
        markedInRound += marked;
        if (roundEnded && deliveredInRound > 0) {
            upscaledShare +=
                    Math.min(markedInRound, deliveredInRound) * Carry.ONE / deliveredInRound - upscaledShare / rounds;
            deliveredInRound = 0;
            markedInRound = 0;
        }
    }

    @Override
    public long marksPerRound(long roundPackets) {
        return (upscaledShare / rounds * roundPackets) >> Carry.COARSE_BITS;
    }
}
