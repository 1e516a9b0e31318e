package dev.lowtide.capture.audit;

import dev.lowtide.reecn.ExtendedEcn;
import java.util.Objects;

/** What a flow's re-ECN packets declared and met, in bytes of IP as they passed the capture point (re-ECN §4.3, §4.4). */
public final class ReEcnAccount {
    /** Marks are re-echoed a round trip later, so the last ones of a capture never are. */
    private static final double TOLERATED_SHARE = 0.8;

    private static final int TOLERATED_PACKETS = 8;

    private final long[] packets = new long[8];
    private long bytes;
    private long markedBytes;
    private long blankedBytes;
    private long declaredBytes;
    private long balanceBytes;
    private int largestBytes;

    ReEcnAccount() {}

    void add(ExtendedEcn codepoint, int ipBytes) {
        packets[codepoint.bits()]++;
        if (codepoint.isLegacy()) {
            return;
        }
        bytes += ipBytes;
        largestBytes = Math.max(largestBytes, ipBytes);
        markedBytes += codepoint.isMarked() ? ipBytes : 0;
        blankedBytes += codepoint.isBlanked() ? ipBytes : 0;
        declaredBytes += codepoint.isDeclaration() ? ipBytes : 0;
        balanceBytes += (long) codepoint.worth() * ipBytes;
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

    /** Positive less negative bytes: what the flow has left to pay for congestion further on. */
    public long balanceBytes() {
        return balanceBytes;
    }

    /** The share marked before this point. */
    public double upstream() {
        return (double) markedBytes / bytes;
    }

    /** The share that the sender re-echoed. */
    public double wholePath() {
        return (double) blankedBytes / bytes;
    }

    /** The congestion still to come, by the precise formula of Appendix A; negative if the sender understates. */
    public double downstream() {
        return markedBytes == bytes ? 0 : (double) (blankedBytes - markedBytes) / (bytes - markedBytes);
    }

    long declaredBytes() {
        return declaredBytes;
    }

    /** The marks seen here or, nearer the sender, those that it was told of. */
    long causedBytes(Flow flow) {
        long told = Objects.requireNonNullElse(flow.cePacketsFedBack(), 0L);
        return Math.max(markedBytes, flow.bytes() / flow.packets() * Math.min(told, bytes / largestBytes));
    }

    boolean isUnderstated(Flow flow) {
        return declaredBytes < TOLERATED_SHARE * causedBytes(flow) - (double) TOLERATED_PACKETS * largestBytes;
    }
}
