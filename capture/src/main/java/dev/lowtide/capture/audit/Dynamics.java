package dev.lowtide.capture.audit;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.prague.BottleneckWatch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One flow's feedback cut into round trips, whatever its transport. */
final class Dynamics {
    /** Where the round trip is unknown, points are this far apart and are taken to hold Prague's virtual 25 ms. */
    private static final long BLIND_ROUND_NANOS = 100_000_000;

    /** Half of the shortest usual target of a Classic AQM, CoDel's 5 ms. */
    private static final long CLASSIC_QUEUE_NANOS = 2_500_000;

    private static final int MAX_PACKETS_PER_SAMPLE = 256;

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
    private long untimedPackets;
    private long roundMinRttNanos = Long.MAX_VALUE;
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
        untimedPackets += ack.deliveredPackets;
        if (ack.rttNanos > 0) {
            if (latestRttNanos == 0) { // the first round began when its data left
                startNanos = Math.min(startNanos, ack.nowNanos - ack.rttNanos);
            }
            latestRttNanos = ack.rttNanos;
            roundMinRttNanos = Math.min(roundMinRttNanos, ack.rttNanos);
            // Only some packets are timed, and each stands for those since the last.
            for (long copy = Math.max(1, Math.min(untimedPackets, MAX_PACKETS_PER_SAMPLE)); copy > 0; copy--) {
                rtts.add(ack.rttNanos);
            }
            untimedPackets = 0;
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
            judge.onRound(
                    packets * rttNanos / lengthNanos,
                    (double) marks / Math.max(1, Math.max(marks, packets)),
                    lengthNanos,
                    losses > 0 || lengthNanos > 3 * rttNanos);
            judge.onMarking(ack.nowNanos, 1, packets, marks);
            classicRounds += watch.endRound(ack.nowNanos) && marks > 0 && hadStandingQueue(lengthNanos) ? 1 : 0;
            markedRounds += marks > 0 ? 1 : 0;
            rounds++;
            marksInRounds += marks;
            endRound(ack.nowNanos, rttNanos);
        } else if (latestRttNanos == 0 && lengthNanos >= UNTIMED_PATIENCE_NANOS) {
            endBlindRound(ack.nowNanos);
        }
    }

    /** A watcher's round trips include the waits for pacing and for a delayed ACK, each up to a gap between packets. */
    private boolean hadStandingQueue(long lengthNanos) {
        long noiseNanos = 2 * lengthNanos / Math.max(1, packets);
        return rttCount > 0 && roundMinRttNanos - rtts.minNanos() > Math.max(CLASSIC_QUEUE_NANOS, noiseNanos);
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
        judge.onMarking(
                nowNanos,
                (int) Math.min(1 << 20, (nowNanos - startNanos) / ResponseJudge.VIRTUAL_RTT_NANOS),
                packets,
                marks);
        endRound(nowNanos, Double.NaN);
    }

    private void endRound(long nowNanos, double rttNanos) {
        series.add(nowNanos, nowNanos - startNanos, rttNanos, marks, losses, bytes);
        startNanos = nowNanos;
        rttSumNanos = 0;
        rttCount = 0;
        roundMinRttNanos = Long.MAX_VALUE;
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
