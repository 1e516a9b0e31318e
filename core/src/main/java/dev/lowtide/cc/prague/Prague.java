package dev.lowtide.cc.prague;

import dev.lowtide.cc.AckSample;
import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.param.Settings;
import org.jspecify.annotations.Nullable;

/**
 * The Prague congestion control (RFC 9331 §4.3, the Prague draft §2), assembled from parts that can each be switched
 * off. Windows are fine fixed-point packets and counts are coarse ones, as {@link Carry} defines them.
 *
 * <p>RTT independence stretches the round: with M = virtual RTT / RTT, a round holds M times the flight, and a change
 * of one packet in that virtual window is 1/M of a packet in the real one (Prague draft §2.4.4).
 */
final class Prague implements CongestionControl {
    private static final long ONE = Carry.ONE;
    private static final long INITIAL_WINDOW = 10 * ONE;
    private static final long MAX_WINDOW = (1L << 25) * ONE;
    private static final long MAX_ROUND_PACKETS = 1L << (27 + Carry.COARSE_BITS);

    /** What a scalable control sees in steady state (RFC 9331 §4.3). */
    private static final long STEADY_MARKS_PER_ROUND = 2 * ONE;

    /** With a fractional window a round is stretched to hold this many more packets, so that each moves it a little. */
    private static final long EXTRA_ROUND_PACKETS = 3L << Carry.COARSE_BITS;

    /** The slowest pace of a fractional window: one packet in this time. */
    private static final long MAX_PACKET_GAP_NANOS = 500_000_000;

    private final PragueType.Ewma ewma;
    private final MarkAverage average;
    private final long alphaFloor;
    private final long virtualRttNanos;
    private final long virtualRttAfterRounds;
    private final boolean fractional;
    private final boolean smoothStart;
    private final long burstNanos;
    private final int minBurstPackets;
    private final boolean ectControl;
    private final boolean audit;
    private final @Nullable ClassicEcnDetector detector;
    private final @Nullable ProportionalTerm proportional;
    private final @Nullable CapacitySearch search;
    private final PathDelay path = new PathDelay();
    private final Carry virtualCarry = new Carry();
    private final Carry windowCarry = new Carry();

    private int segmentBytes;
    private long window = INITIAL_WINDOW;
    private long threshold = MAX_WINDOW;
    private long pacingBitsPerSecond;
    private int burstPackets = 1;
    private boolean sawMark;
    private long roundStartNanos;
    private long virtualRoundStartNanos;
    private long roundsAfterSlowStart;

    /** The paper's CWR state: a decrease is under way until a packet sent after this time is acknowledged. */
    private boolean decreasing;

    private long decreaseStartNanos;

    /** Signals about packets sent before this time are already answered by a halving. */
    private long halvedNanos = Long.MIN_VALUE;

    private long windowBeforeLoss;
    private long thresholdBeforeLoss;

    Prague(PragueType type, Settings settings) {
        ewma = settings.get(type.ewma);
        int rounds = (int) Math.round(1 / settings.get(type.gain));
        average = ewma == PragueType.Ewma.ROUND ? new PerRoundAverage(rounds) : new PerAckAverage(rounds);
        alphaFloor = Math.round(settings.get(type.alphaFloor) * ONE);
        virtualRttNanos = settings.get(type.virtualRtt);
        virtualRttAfterRounds = settings.get(type.virtualRttAfter);
        fractional = settings.get(type.fractional);
        smoothStart = settings.get(type.smoothStart);
        burstNanos = settings.get(type.burst);
        minBurstPackets = settings.get(type.minBurst).intValue();
        ectControl = settings.get(type.ectControl);
        audit = settings.get(type.audit);
        detector = settings.get(type.fallback) ? new ClassicEcnDetector() : null;
        proportional = settings.get(type.proportional) ? new ProportionalTerm() : null;
        search = settings.get(type.search) ? new CapacitySearch() : null;
    }

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        this.segmentBytes = segmentBytes;
        roundStartNanos = nowNanos;
        virtualRoundStartNanos = nowNanos;
        path.start(nowNanos, rttNanos);
        if (smoothStart) {
            updatePacing();
        }
    }

    @Override
    public void limitInitialWindow(int segments) {
        window = Math.min(window, segments * ONE);
        if (smoothStart) {
            updatePacing();
        }
    }

    @Override
    public void onAck(AckSample ack) {
        path.add(ack);
        if (detector != null) {
            detector.add(ack, path);
        }
        long delivered = (ack.deliveredBytes << Carry.COARSE_BITS) / segmentBytes;
        long marked = markedPackets(ack);
        long flight = flightPackets(ack);
        long roundPackets = roundPackets(flight);
        long roundNanos = roundPackets == flight ? 0 : (long) ((double) path.smoothedNanos() * roundPackets / flight);
        boolean roundEnded = followRounds(ack, roundNanos);
        boolean answered = ack.sentNanos < halvedNanos;
        if (marked > 0 && !answered) {
            answered = onMark(ack, roundPackets);
        }
        long shed = proportional == null || answered ? 0 : proportional.decrease(ack, window, path);
        if (sawMark && !(answered && smoothStart)) {
            // Marks that the proportional term has answered would only wind the average up.
            average.add(delivered, shed > 0 ? 0 : marked, roundPackets, roundEnded);
        }
        decreasing &= ack.sentNanos < decreaseStartNanos || ack.nowNanos - decreaseStartNanos < roundNanos;
        if (marked > 0 && !answered && !ack.inRecovery) {
            startDecrease(ack.nowNanos, flight, roundPackets);
        }

        long unmarked = ack.applicationLimited || ack.inRecovery ? 0 : Math.max(0, delivered - marked);
        if (inSlowStart()) {
            window = Math.min(threshold, window + (unmarked << Carry.FINE_PER_COARSE_BITS));
        } else {
            window += avoidCongestion(
                            Math.min(delivered, roundPackets), Math.min(unmarked, roundPackets), flight, roundPackets)
                    - shed;
            limitWindow();
            threshold = Math.min(threshold, window);
        }
        if (search != null && marked > 0) {
            search.onMark(window);
        }
        updatePacing();
    }

    /** One packet more per round of unmarked ACKs and, in CWR, half the average marks less (the paper's §2.2.3). */
    private long avoidCongestion(long delivered, long unmarked, long flight, long roundPackets) {
        long change = virtualCarry.scale(ONE, unmarked, roundPackets);
        if (decreasing && ewma == PragueType.Ewma.ACK) {
            change -= virtualCarry.scale(marksPerRound(roundPackets), delivered, 2 * roundPackets);
        }
        if (roundPackets != flight) {
            change = windowCarry.scale(change, flight, roundPackets);
        }
        if (search != null && search.increasePerRound() > 0) {
            change += search.increasePerRound() / flight * Math.min(unmarked, flight);
        }
        return change;
    }

    /** Handles the first mark and the end of slow start. Returns whether that was the whole answer. */
    private boolean onMark(AckSample ack, long roundPackets) {
        if (!sawMark) {
            sawMark = true;
            long everyPacket = roundPackets << Carry.FINE_PER_COARSE_BITS;
            average.start(smoothStart ? Math.min(STEADY_MARKS_PER_ROUND, everyPacket) : everyPacket, roundPackets);
        }
        windowBeforeLoss = 0;
        if (inSlowStart() && smoothStart) {
            // The window has doubled since the marked packet left.
            halve(ack.nowNanos);
            return true;
        }
        threshold = Math.min(threshold, window);
        return false;
    }

    private void startDecrease(long nowNanos, long flight, long roundPackets) {
        if (!decreasing) {
            long scalable = marksPerRound(roundPackets) / (2 * roundPackets) * flight;
            long classic = detector == null
                    ? 0
                    : (window >> Carry.FINE_PER_COARSE_BITS) * (detector.classicShare() >> (Carry.COARSE_BITS + 1));
            window -= Math.min(window / 2, ewma == PragueType.Ewma.ACK ? classic : Math.max(scalable, classic));
            threshold = window;
            halvedNanos = classic > 0 ? nowNanos : halvedNanos;
        } else if (ewma != PragueType.Ewma.ACK) {
            return;
        }
        decreasing = true;
        decreaseStartNanos = nowNanos;
    }

    /** Returns whether a virtual round has ended. */
    private boolean followRounds(AckSample ack, long roundNanos) {
        if (ack.sentNanos >= roundStartNanos) {
            roundStartNanos = ack.nowNanos;
            path.endRound(ack.nowNanos);
            roundsAfterSlowStart += inSlowStart() ? 0 : 1;
            if (detector != null) {
                detector.endRound(path);
            }
        }
        if (ack.sentNanos < virtualRoundStartNanos || ack.nowNanos - virtualRoundStartNanos < roundNanos) {
            return false;
        }
        virtualRoundStartNanos = ack.nowNanos;
        if (search != null) {
            search.endRound(window, path, !ack.applicationLimited && (detector == null || !detector.isSuspicious()));
        }
        return true;
    }

    private long marksPerRound(long roundPackets) {
        long marks = Math.max(average.marksPerRound(roundPackets), (alphaFloor * roundPackets) >> Carry.COARSE_BITS);
        return Math.min(marks, roundPackets << Carry.FINE_PER_COARSE_BITS);
    }

    /** A mark on a bare ACK has no bytes, and says nothing about the rate of data. */
    private long markedPackets(AckSample ack) {
        return ack.markedPackets == 0 ? 0 : (ack.markedBytes << Carry.COARSE_BITS) / segmentBytes;
    }

    /** The paper's flight. A few whole packets in flight say too little about a window of a few, and may be none. */
    private long flightPackets(AckSample ack) {
        long coarseWindow = Math.max(1, window >> Carry.FINE_PER_COARSE_BITS);
        if (ewma == PragueType.Ewma.ROUND || !ack.applicationLimited) {
            return coarseWindow;
        }
        return Math.min(coarseWindow, Math.max(ack.flightBytes / segmentBytes, 1) << Carry.COARSE_BITS);
    }

    private long roundPackets(long flight) {
        long rttNanos = path.smoothedNanos();
        long packets = flight;
        if (rttNanos > 0 && rttNanos < virtualRttNanos && roundsAfterSlowStart >= virtualRttAfterRounds) {
            packets = (long) Math.min((double) flight * virtualRttNanos / rttNanos, MAX_ROUND_PACKETS);
        }
        return fractional && packets < 2 * EXTRA_ROUND_PACKETS ? packets / 2 + EXTRA_ROUND_PACKETS : packets;
    }

    /** RFC 9331 §4.3 item 2: Reno's response. */
    @Override
    public void onLoss(long nowNanos, long sentNanos) {
        windowBeforeLoss = 0;
        if (sentNanos >= halvedNanos) {
            rememberForUndo();
            halve(nowNanos);
        }
        if (search != null) {
            search.onLoss();
        }
        updatePacing();
    }

    @Override
    public void onTimeout(long nowNanos, boolean repeated) {
        if (!repeated) {
            onLoss(nowNanos, nowNanos);
        }
        window = Math.min(window, ONE);
        halvedNanos = nowNanos;
        updatePacing();
    }

    @Override
    public void onSpuriousLoss() {
        if (windowBeforeLoss > 0) {
            window = Math.max(window, windowBeforeLoss);
            threshold = Math.max(threshold, thresholdBeforeLoss);
            halvedNanos = Long.MIN_VALUE;
            updatePacing();
        }
    }

    @Override
    public void onIdle(long idleNanos, long timeouts) {
        threshold = Math.max(threshold, window - window / 4);
        window = Math.max(window >> Math.min(timeouts, 63), Math.min(window, INITIAL_WINDOW));
        updatePacing();
    }

    /** {@link PragueOrReno} replaces this control instead. */
    @Override
    public void onEcnFailure() {}

    /** The pacer sets the rate, so the window may round up; two packets always fit, for the sake of delayed ACKs. */
    @Override
    public long windowBytes() {
        return Math.max((window + ONE - 1) >> Carry.FINE_BITS, window > ONE || !inSlowStart() ? 2 : 1) * segmentBytes;
    }

    @Override
    public long pacingBitsPerSecond() {
        return pacingBitsPerSecond;
    }

    @Override
    public int burstPackets() {
        return burstPackets;
    }

    @Override
    public Ecn codepoint() {
        return Ecn.ECT1;
    }

    @Override
    public boolean spreadsDecrease() {
        return true;
    }

    @Override
    public double classicFallback() {
        return detector == null ? 0 : (double) detector.classicShare() / ONE;
    }

    @Override
    public boolean marksControlPackets() {
        return ectControl;
    }

    @Override
    public boolean auditsFeedback() {
        return audit;
    }

    double windowPackets() {
        return (double) window / ONE;
    }

    boolean inSlowStart() {
        return window < threshold;
    }

    private void rememberForUndo() {
        windowBeforeLoss = window;
        thresholdBeforeLoss = threshold;
    }

    private void halve(long nowNanos) {
        window /= 2;
        limitWindow();
        threshold = window;
        halvedNanos = nowNanos;
        decreasing = false;
    }

    private void limitWindow() {
        if (window < 2 * ONE) {
            window = Math.max(
                    window,
                    fractional
                            ? Math.max(ONE >> 12, Math.min(ONE, path.smoothedNanos() * ONE / MAX_PACKET_GAP_NANOS))
                            : 2 * ONE);
        }
        window = Math.min(window, MAX_WINDOW);
    }

    /** Prague draft §2.5. Slow start needs 1.39 times the window per round trip to double evenly; Linux uses 2. */
    private void updatePacing() {
        if (path.smoothedNanos() == 0) {
            return;
        }
        double speedUp = smoothStart ? (inSlowStart() ? 1.25 : 1) : (window < threshold / 2 ? 2 : 1);
        double packetsPerNano = speedUp * window / ((double) ONE * path.smoothedNanos());
        pacingBitsPerSecond = Math.max(1, (long) (packetsPerNano * segmentBytes * 8e9));
        burstPackets = (int) Math.max(minBurstPackets, Math.min(packetsPerNano * burstNanos, 64));
    }
}
