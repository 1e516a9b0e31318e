package dev.lowtide.live.probe;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.IncomingStream;
import dev.lowtide.udp.OutgoingStream;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.TestStream;
import java.util.stream.DoubleStream;

/**
 * The two-flow test of RFC 9331 Appendix A.1.5: a scalable ECT(1) flow beside a Classic ECT(0) one. Sparse pings on a
 * third port tell a shared queue from a queue for each flow, long before the flows' rates have settled.
 */
final class LoadTest {
    static final long WARMUP_NANOS = 2_000_000_000;

    private static final long PING_GAP_NANOS = 19_000_000;
    private static final long STALL_NANOS = 5_000_000_000L;
    private static final long MOMENT_NANOS = 100_000_000;

    /** Less delay than this, or than so many packets take, may be the hosts' or the link's own. */
    private static final double MIN_QUEUE_MILLIS = 2;

    private static final double MIN_QUEUE_PACKETS = 2;

    private final Pinger pinger;
    private final Samples idle;
    private final Samples bystander = new Samples();
    private final FlowRecord l4s;
    private final FlowRecord classic;
    private final TestStream l4sStream;
    private final TestStream classicStream;
    private final int l4sPort;
    private final long startNanos;
    private long pingNanos;
    private boolean warm;

    LoadTest(Probe.Config config, Pinger pinger, Samples idle, long longestNanos, long nowNanos) {
        this.pinger = pinger;
        this.idle = idle;
        startNanos = nowNanos;
        pingNanos = nowNanos;
        l4s = new FlowRecord(nowNanos);
        classic = new FlowRecord(nowNanos);
        l4sPort = config.l4sFlow().sourcePort();
        l4sStream = stream(config, config.l4sFlow(), Request.Control.SCALABLE, l4s, longestNanos);
        classicStream = stream(config, config.classicFlow(), Request.Control.CUBIC, classic, longestNanos);
    }

    private TestStream stream(
            Probe.Config config, FlowKey flow, Request.Control control, FlowRecord record, long nanos) {
        Request request = Request.bulk(control, 0).with(config.capKilobitsPerSecond(), (int) (nanos / 1_000_000));
        return config.reverse()
                ? new IncomingStream(flow, request, record, startNanos)
                : new OutgoingStream(flow, request, 1, 0, record, startNanos);
    }

    boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        return (packet.flow.destinationPort() == l4sPort ? l4sStream : classicStream)
                .receive(packet, arrivalNanos, nowNanos);
    }

    void onPingAnswer(long rttNanos, long nowNanos) {
        bystander.add(nowNanos, rttNanos);
    }

    boolean pollTransmit(Packet out, long nowNanos) {
        if (nowNanos >= pingNanos) {
            pingNanos = nowNanos + PING_GAP_NANOS;
            pinger.ask(out, 0, 0, nowNanos);
            return true;
        }
        return l4sStream.pollTransmit(out, nowNanos) || classicStream.pollTransmit(out, nowNanos);
    }

    long deadlineNanos() {
        return Math.min(pingNanos, Math.min(l4sStream.nextDeadlineNanos(), classicStream.nextDeadlineNanos()));
    }

    void onDeadline(long nowNanos) {
        if (!warm && nowNanos >= startNanos + WARMUP_NANOS) {
            warm = true;
            l4s.meter.endWarmup(nowNanos);
            classic.meter.endWarmup(nowNanos);
        }
        l4sStream.onDeadline(nowNanos);
        classicStream.onDeadline(nowNanos);
    }

    /** Whether a flow has had no feedback, or no data, for long. */
    boolean isStalled(long nowNanos) {
        return Math.min(l4sStream.heardNanos(), classicStream.heardNanos()) < nowNanos - STALL_NANOS;
    }

    void stop(long nowNanos) {
        pingNanos = Endpoint.NEVER;
        l4sStream.stop(nowNanos);
        classicStream.stop(nowNanos);
    }

    Evidence evidence(long nowNanos) {
        long fromNanos = Math.min(nowNanos, startNanos + WARMUP_NANOS);
        // Data's least round trip is longer than a ping's, by the time to send a full packet.
        double leastPing = Math.min(idle.leastMillis(), bystander.leastMillis());
        double leastData = Math.min(l4s.rtts.leastMillis(), classic.rtts.leastMillis());
        // Delay that everything met, even on the idle path, is jitter and no queue.
        double jitter = DoubleStream.of(
                        idle.millis(0.5, 0, nowNanos) - leastPing,
                        bystander.millis(0.5, fromNanos, nowNanos) - leastPing,
                        l4s.rtts.millis(0.5, fromNanos, nowNanos) - leastData,
                        classic.rtts.millis(0.5, fromNanos, nowNanos) - leastData)
                .filter(Double::isFinite)
                .min()
                .orElse(0);
        double pingBase = leastPing + jitter;
        double base = leastData + jitter;
        Evidence.Flow l = flow(l4s, base, fromNanos, nowNanos);
        Evidence.Flow c = flow(classic, base, fromNanos, nowNanos);
        double packetMillis = (nowNanos - fromNanos)
                / 1e6
                / (double) (l.figures().packets() + c.figures().packets());
        return new Evidence(
                (nowNanos - fromNanos) / 1e9,
                pingBase,
                packetMillis,
                l,
                c,
                spread(bystander, pingBase, fromNanos, nowNanos),
                moments(
                        base,
                        pingBase,
                        Math.max(MIN_QUEUE_MILLIS, MIN_QUEUE_PACKETS * packetMillis),
                        fromNanos,
                        nowNanos));
    }

    private static Evidence.Flow flow(FlowRecord record, double base, long fromNanos, long toNanos) {
        return new Evidence.Flow(
                record.meter.total(toNanos),
                record.allMarks,
                record.allLosses,
                spread(record.rtts, base, fromNanos, toNanos),
                Math.max(0, record.markedRtts.millis(0.5, fromNanos, toNanos) - base));
    }

    private static Evidence.Spread spread(Samples rtts, double base, long fromNanos, long toNanos) {
        return new Evidence.Spread(
                Math.max(0, rtts.millis(0.5, fromNanos, toNanos) - base),
                Math.max(0, rtts.millis(0.99, fromNanos, toNanos) - base));
    }

    /** Delays are compared at the same moments, so that a queue that comes and goes counts while it is there. */
    private Evidence.Moments moments(double base, double pingBase, double queueMillis, long fromNanos, long toNanos) {
        int all = 0;
        int queued = 0;
        int l4sAhead = 0;
        int shared = 0;
        int isolated = 0;
        for (long at = fromNanos; at + MOMENT_NANOS <= toNanos; at += MOMENT_NANOS) {
            double l = l4s.rtts.millis(0.5, at, at + MOMENT_NANOS) - base;
            double c = classic.rtts.millis(0.5, at, at + MOMENT_NANOS) - base;
            double b = bystander.millis(0.5, at, at + MOMENT_NANOS) - pingBase;
            double longest = Math.max(l, c);
            all++;
            if (longest >= queueMillis && !Double.isNaN(b)) {
                queued++;
                l4sAhead += l < c / 2 ? 1 : 0;
                shared += Math.min(b, Math.min(l, c)) >= longest / 2 ? 1 : 0;
                isolated += b < longest / 2 ? 1 : 0;
            }
        }
        return new Evidence.Moments(all, queued, l4sAhead, shared, isolated);
    }
}
