package dev.lowtide.reecn;

import java.util.Objects;

/**
 * A sender's re-ECN bookkeeping, for any transport that learns of marks and losses (§6.2.1). The transport reports its
 * feedback, and asks for the codepoint of each new data packet. Not thread-safe.
 *
 * <p>Feedback counts packets, but the network counts bytes. So each mark is re-echoed on at least one packet, and on
 * as many bytes as the largest packet that it can have been on (§6.1.5).
 */
public final class ReEcho {
    /** After a longer silence, the network may have forgotten the flow (§6.1.4). */
    public static final long IDLE_NANOS = 1_000_000_000;

    private final Caution caution;
    private final double understatedShare;
    private final Arrears arrears;

    /** Appendix D's S, F, R, A and C. */
    private long sent;

    private long cautious;
    private long reEchoed;
    private long answered;
    private long congested;

    private long owedBytes;
    private boolean finished;

    private long lastSentNanos;

    /** The largest packet of this period and of the one before, each at least {@link #IDLE_NANOS} long. */
    private int largestBytes;

    private int earlierLargestBytes;
    private long periodStartNanos;

    /** An honest sender's books. */
    public ReEcho(Caution caution) {
        this(new Conduct(caution, 0, null));
    }

    ReEcho(Conduct conduct) {
        caution = conduct.caution();
        understatedShare = conduct.understatedShare();
        arrears = Objects.requireNonNullElseGet(conduct.arrears(), Arrears::new);
    }

    /** Takes newly reported packets, and returns how many of their marks the congestion control is to be told of. */
    public int onFeedback(int deliveredPackets, int markedPackets) {
        answered += deliveredPackets;
        arrears.hiddenCarry += markedPackets * understatedShare;
        int hidden = (int) arrears.hiddenCarry;
        arrears.hiddenCarry -= hidden;
        owe(markedPackets - hidden);
        return markedPackets - hidden;
    }

    /** Losses are congestion too, and are re-echoed like marks (§6.1.1). */
    public void onLoss(int packets) {
        owe(packets);
    }

    /** How many packets of congestion are yet to be re-echoed. */
    public long owedPackets() {
        return congested - reEchoed;
    }

    /** The codepoint of a new data packet of this size, which is then counted as sent. */
    public ExtendedEcn next(int bytes, long nowNanos) {
        boolean resumes = sent > 0 && nowNanos - lastSentNanos > IDLE_NANOS;
        if (sent == 0 || nowNanos - periodStartNanos > IDLE_NANOS) {
            periodStartNanos = nowNanos;
            earlierLargestBytes = largestBytes;
            largestBytes = 0;
        }
        largestBytes = Math.max(largestBytes, bytes);
        lastSentNanos = nowNanos;
        sent++;
        if (!resumes && (reEchoed < congested || owedBytes > 0)) {
            reEchoed = Math.min(reEchoed + 1, congested);
            owedBytes = Math.max(0, owedBytes - bytes);
            return ExtendedEcn.RE_ECHO;
        }
        if (resumes || needsCredit()) {
            cautious++;
            return ExtendedEcn.FNE;
        }
        if (arrears.bytes > 0) {
            arrears.bytes = Math.max(0, arrears.bytes - bytes);
            return ExtendedEcn.RE_ECHO;
        }
        return ExtendedEcn.RECT;
    }

    /** The flow has no more data, so what it owes, now or later, becomes its host's arrears. */
    public void finish() {
        finished = true;
        owe(0);
    }

    private boolean needsCredit() {
        return switch (caution) {
            case FIRST_AND_THIRD -> cautious < (sent < 3 ? 1 : 2);
            case ESTIMATE -> cautious + reEchoed < sent * (congested + 1.0) / (answered + 1);
        };
    }

    private void owe(int packets) {
        congested += packets;
        owedBytes += (long) packets * Math.max(largestBytes, earlierLargestBytes);
        if (finished) {
            arrears.bytes += owedBytes;
            owedBytes = 0;
        }
    }
}
