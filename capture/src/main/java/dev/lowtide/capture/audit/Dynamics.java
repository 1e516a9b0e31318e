package dev.lowtide.capture.audit;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.prague.BottleneckWatch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One flow's feedback cut into round trips, whatever its transport. */
final class Dynamics {
    /** Where the round trip is unknown, points are this far apart and are taken to hold Prague's virtual 25 ms. */
    private static final long BLIND_ROUND_NANOS = 100_000_000;

    private static final long VIRTUAL_RTT_NANOS = 25_000_000;

    /** Feedback that has given no round trip in this time is plotted without one. */
    private static final long UNTIMED_PATIENCE_NANOS = 500_000_000;

    private final Samples rtts;
    private final RoundSeries series;
    private final ResponseJudge judge;
    private final BottleneckWatch watch;

    private long startNanos;
    private long latestRttNanos;
    private double rttSumNanos;
    private long rttCount;
    private long packets;
    private long bytes;
    private long marks;
    private long losses;

    private long rounds;
    private long marksInRounds;
    private long markedRounds;
    private long classicRounds;

    Dynamics(DetailBudget budget, long nowNanos) {
        rtts = new Samples(budget);
        series = new RoundSeries(budget);
        judge = new ResponseJudge(nowNanos);
        watch = new BottleneckWatch(nowNanos);
        startNanos = nowNanos;
    }

    void onLoss(long lostPackets) {
        losses += lostPackets;
    }

    void onFeedback(AckSample ack) {
        if (ack.rttNanos > 0) {
            latestRttNanos = ack.rttNanos;
            rtts.add(ack.rttNanos);
            rttSumNanos += (double) ack.rttNanos;
            rttCount++;
        }
        watch.onAck(ack);
        packets += ack.deliveredPackets;
        bytes += ack.deliveredBytes;
        marks += ack.markedPackets;
        long lengthNanos = ack.nowNanos - startNanos;
        if (latestRttNanos > 0 && lengthNanos >= latestRttNanos) {
            double rttNanos = rttCount == 0 ? (double) latestRttNanos : rttSumNanos / rttCount;
            // Little's law gives the window from any point of the path. A round that ran long was idle.
            judge.onRound(packets * rttNanos / lengthNanos, marks > 0, losses > 0 || lengthNanos > 3 * rttNanos);
            judge.onMarking(ack.nowNanos, 1, packets, marks);
            classicRounds += watch.endRound(ack.nowNanos) && marks > 0 ? 1 : 0;
            markedRounds += marks > 0 ? 1 : 0;
            rounds++;
            marksInRounds += marks;
            endRound(ack.nowNanos, rttNanos);
        } else if (latestRttNanos == 0 && lengthNanos >= UNTIMED_PATIENCE_NANOS) {
            endBlindRound(ack.nowNanos);
        }
    }

    /** Takes a packet of a flow whose feedback cannot be read. */
    void onBlindPacket(long nowNanos, int payloadBytes, boolean marked) {
        packets++;
        bytes += payloadBytes;
        marks += marked ? 1 : 0;
        if (nowNanos - startNanos >= BLIND_ROUND_NANOS) {
            endBlindRound(nowNanos);
        }
    }

    private void endBlindRound(long nowNanos) {
        judge.onMarking(nowNanos, (int) Math.min(1 << 20, (nowNanos - startNanos) / VIRTUAL_RTT_NANOS), packets, marks);
        endRound(nowNanos, Double.NaN);
    }

    private void endRound(long nowNanos, double rttNanos) {
        series.add(nowNanos, nowNanos - startNanos, rttNanos, marks, losses, bytes);
        startNanos = nowNanos;
        rttSumNanos = 0;
        rttCount = 0;
        packets = 0;
        bytes = 0;
        marks = 0;
        losses = 0;
    }

    @Nullable
    Spread rtt() {
        return rtts.spread();
    }

    List<Round> rounds() {
        return series.rounds();
    }

    Response response() {
        return judge.verdict();
    }

    @Nullable
    Double marksPerRound() {
        return rounds == 0 ? null : (double) marksInRounds / rounds;
    }

    boolean bottleneckLooksClassic() {
        return classicRounds > 0 && 3 * classicRounds >= markedRounds;
    }

    void release() {
        rtts.release();
        series.release();
    }
}
