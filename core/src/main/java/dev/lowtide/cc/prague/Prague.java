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
 */
final class Prague implements CongestionControl {
    private static final long ONE = Carry.ONE;

    private static final long INITIAL_WINDOW = 10 * ONE;
    private static final long MAX_WINDOW = (1L << 25) * ONE;

    /** What a scalable control sees in steady state (RFC 9331 §4.3). */
    private static final long STEADY_MARKS_PER_ROUND = 2 * ONE;

    /** The slowest pace of a fractional window: one packet in this time. */
    private static final long MAX_PACKET_GAP_NANOS = 500_000_000;

    private final PragueType.Ewma ewma;
    private final MarkAverage average;
    private final long alphaFloor;
    private final VirtualRound round;

    private final boolean smoothStart;
    private final long burstNanos;
    private final int minBurstPackets;
    private final boolean ectControl;
    private final boolean audit;
    private final @Nullable ClassicEcnDetector detector;
    private final @Nullable ProportionalTerm proportional;
    private final @Nullable CapacitySearch search;
    private final @Nullable BurstFilter burstFilter;
    /** Null where the window is whole packets, and two at least. */
    private final @Nullable WindowFloor floor;

    private final PathDelay path = new PathDelay();
    private final Carry increaseCarry = new Carry();
    private final Carry decreaseCarry = new Carry();
    private final Carry windowCarry = new Carry();

    private int segmentBytes;
    private long window = INITIAL_WINDOW;
    private long threshold = MAX_WINDOW;
    private long pacingBitsPerSecond;
    private int burstPackets = 1;
    private boolean sawMark;
    private long roundStartNanos;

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
        boolean fractional = settings.get(type.fractional);
        floor = fractional ? new WindowFloor() : null;
        round = new VirtualRound(settings.get(type.virtualRtt), settings.get(type.virtualRttAfter), fractional);
        smoothStart = settings.get(type.smoothStart);
        burstNanos = settings.get(type.burst);
        minBurstPackets = settings.get(type.minBurst).intValue();
        ectControl = settings.get(type.ectControl);
        audit = settings.get(type.audit);
        detector = settings.get(type.fallback) ? new ClassicEcnDetector() : null;
        proportional = settings.get(type.proportional) ? new ProportionalTerm() : null;
        search = settings.get(type.search) ? new CapacitySearch() : null;
        burstFilter = settings.get(type.burstFilter) ? new BurstFilter() : null;
    }

    @Override
    public void start(long nowNanos, int segmentBytes, long rttNanos, Feedback feedback) {
        this.segmentBytes = segmentBytes;
        roundStartNanos = nowNanos;
        round.start(nowNanos);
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
        boolean roundEnded = followRounds(ack);
        boolean answered = ack.sentNanos < halvedNanos;
        if (marked > 0 && !answered) {
            answered = onMark(ack);
        }
        boolean spared = floor != null && floor.spares(ack, round.virtualFlight(), path);
        long shed = proportional == null || answered || spared ? 0 : proportional.decrease(ack, window, path);

        if (sawMark && !(answered && smoothStart)) {
            // Marks that the proportional term has answered would only wind the average up.
            average.add(delivered, shed > 0 ? 0 : marked, round.packets(), roundEnded);
        }
        decreasing &= !round.hasPassedSince(decreaseStartNanos, ack);
        if (marked > 0 && !answered && !ack.inRecovery && !spared) {
            startDecrease(ack.nowNanos);
        }

        long earning =
                ack.applicationLimited || ack.inRecovery ? 0 : spared ? delivered : Math.max(0, delivered - marked);
        if (inSlowStart()) {
            window = Math.min(threshold, window + (earning << Carry.FINE_PER_COARSE_BITS));
        } else {
            window += avoidCongestion(
                            spared ? 0 : Math.min(delivered, round.packets()), Math.min(earning, round.packets()))
                    - shed;
            limitWindow();
            threshold = Math.min(threshold, window);
        }
        if (search != null && ack.markedBytes > 0) {
            search.onMark(window, shed > 0, path);
        }
        updatePacing();
    }

    /** One packet more per flight of unmarked ACKs and, in CWR, half the average marks less (the paper's §2.2.3). */
    private long avoidCongestion(long delivered, long unmarked) {
        long change = increaseCarry.scale(ONE, unmarked, round.virtualFlight());
        if (decreasing && ewma == PragueType.Ewma.ACK) {
            change -= decreaseCarry.scale(marksPerRound(), delivered, 2 * round.packets());
        }
        if (round.packets() != round.flight()) {
            change = windowCarry.scale(change, round.flight(), round.packets());
        }
        if (search != null && search.increasePerRound() > 0) {
            change += search.increasePerRound() / round.virtualFlight() * Math.min(unmarked, round.flight());
        }
        return change;
    }

    /** Handles the first mark and the end of slow start. Returns whether that was the whole answer. */
    private boolean onMark(AckSample ack) {
        if (!sawMark) {
            sawMark = true;
            long everyPacket = round.packets() << Carry.FINE_PER_COARSE_BITS;
            average.start(smoothStart ? Math.min(STEADY_MARKS_PER_ROUND, everyPacket) : everyPacket, round.packets());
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

    private void startDecrease(long nowNanos) {
        if (!decreasing) {
            long scalable = marksPerRound() / (2 * round.packets()) * round.flight();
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
    private boolean followRounds(AckSample ack) {
        boolean ended = round.follow(ack, flightPackets(ack), path.smoothedNanos());
        if (ack.sentNanos >= roundStartNanos) {
            if (!inSlowStart()) {
                round.onRealRoundAfterSlowStart(ack.nowNanos - roundStartNanos);
            }
            roundStartNanos = ack.nowNanos;
            path.endRound(ack.nowNanos);
            if (detector != null) {
                detector.endRound(path);
            }
            if (burstFilter != null) {
                burstFilter.endRound(ack.nowNanos);
            }
        }
        if (ended && search != null) {
            search.endRound(window, path, !ack.applicationLimited && (detector == null || !detector.isSuspicious()));
        }
        return ended;
    }

    private long marksPerRound() {
        long packets = round.packets();
        long marks = Math.max(average.marksPerRound(packets), (alphaFloor * packets) >> Carry.COARSE_BITS);
        return Math.min(marks, packets << Carry.FINE_PER_COARSE_BITS);
    }

    /** A mark on a bare ACK has no bytes, and says nothing about the rate of data. */
    private long markedPackets(AckSample ack) {
        int filtered = burstFilter == null ? ack.markedPackets : burstFilter.counted(ack, path);
        int counted = round.virtualFlight() < BurstFilter.MIN_PACKETS ? ack.markedPackets : filtered;
        return counted == 0 ? 0 : (ack.markedBytes << Carry.COARSE_BITS) / segmentBytes * counted / ack.markedPackets;
    }

    /** The paper's flight. A few whole packets in flight say too little about a window of a few, and may be none. */
    private long flightPackets(AckSample ack) {
        long coarseWindow = Math.max(1, window >> Carry.FINE_PER_COARSE_BITS);
        if (ewma == PragueType.Ewma.ROUND || !ack.applicationLimited) {
            return coarseWindow;
        }
        return Math.min(coarseWindow, Math.max(ack.flightBytes / segmentBytes, 1) << Carry.COARSE_BITS);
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
                    floor != null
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
