package dev.lowtide.cc.prague;

/** The per-ACK moving average of Briscoe, "Improving DCTCP/Prague Congestion Control Responsiveness" (2021), §2.2.1. */
final class PerAckAverage implements MarkAverage {
    /** The paper's g: the number of rounds that the average smooths over. */
    private final int rounds;

    private final Carry carry = new Carry();

    /** The paper's av_up: marks per round, times g. */
    private long upscaled;

    PerAckAverage(int rounds) {
        this.rounds = rounds;
    }

    @Override
    public void start(long marksPerRound, long roundPackets) {
        upscaled = marksPerRound * rounds;
    }

    @Override
    public void add(long delivered, long marked, long roundPackets, boolean roundEnded) {
        // An ACK for more than a round's packets is still one round at most, so the average cannot go negative.
        upscaled -= carry.scale(upscaled, Math.min(delivered, roundPackets), roundPackets * rounds);
        upscaled += marked << Carry.FINE_PER_COARSE_BITS;
    }

    @Override
    public long marksPerRound(long roundPackets) {
        return upscaled / rounds;
    }
}
