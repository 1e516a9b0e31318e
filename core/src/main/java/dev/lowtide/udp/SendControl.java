package dev.lowtide.udp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Pacer;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.tcp.EcnFault;
import dev.lowtide.tcp.RttEstimator;
import org.jspecify.annotations.Nullable;

/** When a sender may send: joins the feedback to the congestion control, the pacer and the timeout. */
final class SendControl implements FeedbackReader.Listener {
    /** A control that leaves pacing to the transport gets Linux's factor for congestion avoidance. */
    private static final double UNPACED_FACTOR = 1.2;

    private static final int MAX_BACKOFF_DOUBLINGS = 2;

    final SentLog log;
    final WireClock clock;
    final FeedbackReader reader;
    final GapTimer gaps = new GapTimer();
    final RttEstimator rtt = new RttEstimator();
    final Demand demand = new Demand();
    final EcnChoice ecn;

    private final SenderConfig config;
    private final CongestionControl control;
    private final FlowObserver observer;
    private final Pacer pacer = new Pacer();
    private final AckSample sample = new AckSample();

    /**
     * A report's period is part of the control loop, and the window must cover it. So the control is told of a path that
     * is longer by this much. It is constant, since the control takes any change in the round trip for a queue.
     */
    private long loopDelayNanos;

    private long feedbackNanos;
    private boolean started;
    private long abandoned;
    private long waitingSinceNanos;
    private long lastSentNanos;
    private int timeouts;
    private long recoveryStartNanos = Long.MIN_VALUE;
    private long lostInEpisode;
    private long lostTotal;

    SendControl(SenderConfig config, CongestionControl control, FlowObserver observer) {
        this.config = config;
        this.control = control;
        this.observer = observer;
        log = new SentLog(config.firstSequence());
        clock = new WireClock(config.clockOrigin());
        reader = new FeedbackReader(log, clock, this);
        ecn = new EcnChoice(control, config);
    }

    void start(long rttNanos, long nowNanos) {
        if (!started) {
            started = true;
            control.start(nowNanos, config.datagramBytes(), rttNanos, config.feedback());
            demand.start(nowNanos);
            lastSentNanos = nowNanos;
        }
    }

    long flightPackets() {
        return log.newest() - Math.max(reader.highest(), abandoned);
    }

    private long flightBytes() {
        return log.bytesAfter(Math.max(reader.highest(), abandoned));
    }

    /** Reports may be rarer than expected, or a little late, without stalling the pacer. */
    boolean isWindowOpen() {
        long allowed = control.windowBytes();
        if (reader.holdNanos() > 0) {
            double excessNanos = Math.max(0, 1.25 * (double) reader.holdNanos() - (double) loopDelayNanos);
            allowed += (long) ((double) allowed * excessNanos / (double) loopNanos());
        }
        return ecn.isTrialDue() || (flightBytes() < allowed && flightPackets() < SentLog.MAX_FLIGHT_PACKETS);
    }

    private long loopNanos() {
        return rtt.smoothedNanos() + loopDelayNanos;
    }

    boolean allows(long nowNanos) {
        return isWindowOpen() && pacer.allows(nowNanos);
    }

    long readyNanos() {
        return isWindowOpen() ? pacer.readyNanos() : Endpoint.NEVER;
    }

    /** What the control allows, or 0 before the first round trip. */
    long allowedBitsPerSecond() {
        long paced = control.pacingBitsPerSecond();
        return paced > 0 || rtt.smoothedNanos() == 0
                ? paced
                : (long) ((double) control.windowBytes() * 8e9 / (double) loopNanos());
    }

    /** Counts a packet as sent, and returns its sequence number. */
    int onSend(int bytes, boolean ecnCapable, long nowNanos) {
        if (flightPackets() == 0) {
            waitingSinceNanos = nowNanos;
            long idleNanos = nowNanos - lastSentNanos;
            if (timeouts == 0 && idleNanos > timeoutNanos()) {
                control.onIdle(idleNanos, idleNanos / timeoutNanos());
            }
        }
        lastSentNanos = nowNanos;
        long rate = allowedBitsPerSecond();
        if (control.pacingBitsPerSecond() == 0) {
            rate = (long) (UNPACED_FACTOR * (double) rate);
        }
        long cap = config.capBitsPerSecond();
        if (cap > 0 && (rate == 0 || cap < rate)) {
            rate = cap;
            demand.onRanDry();
        }
        // Bursts of 250 µs spare the timer, and are no more than the Prague draft allows (§2.5.2).
        int burst = (int) Math.max(1, Math.min(64, rate / (4000L * 8 * config.datagramBytes())));
        pacer.onSend(bytes, rate, rate == control.pacingBitsPerSecond() ? control.burstPackets() : burst, nowNanos);
        demand.onSend(bytes, rtt.smoothedNanos(), nowNanos);
        return log.add(bytes, ecnCapable, flightPackets(), nowNanos);
    }

    long loopDelayOf(UdpMessage feedback) {
        return feedback.kind == MessageKind.REPORT ? config.reportPeriodNanos() : 0;
    }

    /** Returns whether the message was feedback on our packets. */
    boolean onFeedback(UdpMessage message, long arrivalNanos, long nowNanos) {
        feedbackNanos = nowNanos;
        sample.flightBytes = flightBytes();
        loopDelayNanos = reader.delivered() > 0 ? loopDelayNanos : loopDelayOf(message);
        long highestBefore = reader.highest();
        if (!reader.read(message, ecn.isL4s(), arrivalNanos)) {
            return false;
        }
        if (reader.highest() > highestBefore) {
            timeouts = 0;
            waitingSinceNanos = nowNanos;
        }
        long found = Math.min(lostTotal, gaps.update(reader.missing(), log.sentNanos(highestBefore + 1)));
        if (found > 0) {
            lostTotal -= found;
            observer.onLost((int) -found);
            if (lostInEpisode > 0 && lostInEpisode <= found) {
                control.onSpuriousLoss();
                recoveryStartNanos = Long.MIN_VALUE;
            }
            lostInEpisode = Math.max(0, lostInEpisode - found);
        }
        gaps.arm(rtt.smoothedNanos(), reader.holdNanos(), nowNanos);
        return true;
    }

    @Override
    public void onDelivered(long latest, int packets, long bytes, int markedPackets, long rttNanos) {
        if (rttNanos > 0 || rtt.smoothedNanos() == 0) {
            rtt.add(rttNanos > 0 ? rttNanos : Math.max(1, feedbackNanos - log.sentNanos(latest)), feedbackNanos);
        }
        int marks = ecn.onDelivered(log.has(latest, SentLog.ECN_CAPABLE), packets, markedPackets);
        sample.deliveredPackets = packets;
        sample.deliveredBytes = bytes;
        sample.markedPackets = marks;
        sample.markedBytes = marks * (packets > 0 ? bytes / packets : log.bytes(latest));
        sample.sentNanos = log.sentNanos(latest);
        sample.rttNanos = rttNanos == 0 ? 0 : rttNanos + loopDelayNanos;
        // On that longer path a report's entries would come one by one, and their spacing shows the bottleneck's rate.
        sample.nowNanos = Math.max(controlNanos(feedbackNanos), sample.sentNanos + sample.rttNanos);
        sample.smoothedRttNanos = loopNanos();
        sample.applicationLimited = demand.isLimited(allowedBitsPerSecond());
        sample.inRecovery = sample.sentNanos < recoveryStartNanos;
        control.onAck(sample);
        observer.onDelivered(packets, bytes, markedPackets, rttNanos, feedbackNanos);
    }

    /** The control's clock, which reports put ahead of ours, and which never runs backwards. */
    private long controlNanos(long nowNanos) {
        return Math.max(nowNanos, sample.nowNanos);
    }

    @Override
    public void onMangled() {
        ecn.onMangled();
    }

    long deadlineNanos() {
        return Math.min(gaps.deadlineNanos(), expiryNanos());
    }

    void onDeadline(long nowNanos) {
        if (nowNanos >= gaps.deadlineNanos()) {
            int lost = (int) gaps.expire();
            if (gaps.suspectSentNanos() >= recoveryStartNanos) {
                control.onLoss(controlNanos(nowNanos), gaps.suspectSentNanos());
                recoveryStartNanos = nowNanos;
                lostInEpisode = 0;
            }
            lostInEpisode += lost;
            lostTotal += lost;
            ecn.onLoss(lost);
            observer.onLost(lost);
            gaps.arm(rtt.smoothedNanos(), reader.holdNanos(), nowNanos);
        }
        if (nowNanos >= expiryNanos()) {
            control.onTimeout(controlNanos(nowNanos), timeouts > 0);
            timeouts++;
            abandoned = log.newest();
            recoveryStartNanos = nowNanos;
            lostInEpisode = 0;
            ecn.onTimeout();
        }
    }

    private long timeoutNanos() {
        return rtt.timeoutNanos() + Math.max(loopDelayNanos, reader.holdNanos());
    }

    private long expiryNanos() {
        return flightPackets() == 0
                ? Endpoint.NEVER
                : waitingSinceNanos + (timeoutNanos() << Math.min(timeouts, MAX_BACKOFF_DOUBLINGS));
    }

    @Nullable
    EcnFault fault() {
        return ecn.fault();
    }
}
