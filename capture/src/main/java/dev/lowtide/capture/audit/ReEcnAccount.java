package dev.lowtide.capture.audit;

import dev.lowtide.reecn.CongestionTally;
import dev.lowtide.reecn.ExtendedEcn;
import java.util.Objects;

/** What a flow's re-ECN packets declared and met, in bytes of IP as they passed the capture point (re-ECN §4.3, §4.4). */
public final class ReEcnAccount {
    /** Marks are re-echoed a round trip later, so the last ones of a capture never are. */
    private static final double TOLERATED_SHARE = 0.8;

    private static final int TOLERATED_PACKETS = 8;

    private final long[] packets = new long[8];
    private final CongestionTally tally = new CongestionTally();
    private int largestBytes = 1;

    ReEcnAccount() {}

    void add(ExtendedEcn codepoint, int ipBytes) {
        packets[codepoint.bits()]++;
        tally.add(codepoint, ipBytes);
        largestBytes = Math.max(largestBytes, ipBytes);
    }

    /** A marked ECT(0) packet looks cancelled, so only the other codepoints prove re-ECN. */
    boolean isInUse() {
        return packets(ExtendedEcn.FNE)
                        + packets(ExtendedEcn.RECT)
                        + packets(ExtendedEcn.RE_ECHO)
                        + packets(ExtendedEcn.NEGATIVE)
                > 0;
    }

    public long packets(ExtendedEcn codepoint) {
        return packets[codepoint.bits()];
    }

    public CongestionTally tally() {
        return tally;
    }

    long declaredBytes() {
        return tally.blankedBytes() + tally.cautiousBytes();
    }

    /** The marks seen here or, nearer the sender, those that it was told of. */
    long causedBytes(Flow flow) {
        long told = Objects.requireNonNullElse(flow.cePacketsFedBack(), 0L);
        return Math.max(
                tally.markedBytes(), flow.bytes() / flow.packets() * Math.min(told, tally.bytes() / largestBytes));
    }

    boolean isUnderstated(Flow flow) {
        return declaredBytes() < TOLERATED_SHARE * causedBytes(flow) - (double) TOLERATED_PACKETS * largestBytes;
    }
}
