package dev.lowtide.reecn;

/** Re-ECN bytes by codepoint at one point of a path, and the congestion that they reveal (Appendix A). */
public final class CongestionTally {
    private long bytes;
    private long markedBytes;
    private long blankedBytes;
    private long cautiousBytes;

    /** A tally of nothing. */
    public CongestionTally() {}

    /** Legacy packets are left out. */
    public void add(ExtendedEcn codepoint, int ipBytes) {
        if (!codepoint.isLegacy()) {
            bytes += ipBytes;
            markedBytes += codepoint.isMarked() ? ipBytes : 0;
            blankedBytes += codepoint.isBlanked() ? ipBytes : 0;
            cautiousBytes += codepoint == ExtendedEcn.FNE ? ipBytes : 0;
        }
    }

    public long bytes() {
        return bytes;
    }

    public long markedBytes() {
        return markedBytes;
    }

    public long blankedBytes() {
        return blankedBytes;
    }

    public long cautiousBytes() {
        return cautiousBytes;
    }

    /** The share marked so far (u); like the next two, NaN while there are no bytes. */
    public double upstream() {
        return (double) markedBytes / bytes;
    }

    /** The share that senders re-echo (p). */
    public double wholePath() {
        return (double) blankedBytes / bytes;
    }

    /** The share that the rest of the path will mark, 1 - (1 - p) / (1 - u); NaN too if all is marked already. */
    public double downstream() {
        return markedBytes == bytes ? Double.NaN : (double) (blankedBytes - markedBytes) / (bytes - markedBytes);
    }

    /** The bytes of positive worth less those of negative worth (Framework Appendix C.1). */
    public long worthBytes() {
        return cautiousBytes + blankedBytes - markedBytes;
    }
}
