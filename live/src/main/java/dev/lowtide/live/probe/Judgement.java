package dev.lowtide.live.probe;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A verdict, and the reason for it in plain words. */
public record Judgement(Verdict verdict, String reason) {
    /** A verdict on the kind of queue needs so many moments with a queue, and this share of them to agree. */
    private static final int MIN_MOMENTS = 15;

    private static final double AGREEMENT = 0.75;

    /** An L4S AQM marks a scalable flow about twice in each round trip. */
    private static final int MIN_L4S_MARKS = 20;

    /** Between the 1 ms at which L4S AQMs mark (RFC 9332 §4.1) and the 5 ms of CoDel, the shallowest Classic one. */
    private static final double SHALLOW_MILLIS = 3;

    /** On a long, fast path, equal shares take longer to reach than the test lasts. */
    private static final double MAX_FAIR_RATIO = 4;

    /** No Classic AQM lets a queue stand at this for seconds without a signal. */
    private static final double BLOATED_MILLIS = 100;

    /** The verdict that the codepoints alone give, if L4S cannot work across the path or they could not be tried. */
    static Optional<Judgement> ofCodepoints(List<Passage> passages) {
        List<Passage> vital = passages.stream()
                .filter(passage -> passage.codepoint() == Codepoint.ECT1 || passage.codepoint() == Codepoint.CE)
                .toList();
        Optional<Judgement> fault = vital.stream()
                .filter(Passage::isFaulty)
                .min(Comparator.comparing(passage -> passage.outcome() != Passage.Outcome.DROPPED))
                .map(passage -> passage.outcome() == Passage.Outcome.DROPPED
                        ? new Judgement(Verdict.BLOCKED, passage.describe() + ", while Not-ECT packets pass.")
                        : new Judgement(
                                Verdict.BLEACHED, passage.describe() + ", so L4S cannot work in that direction."));
        if (fault.isEmpty() && vital.stream().anyMatch(passage -> passage.outcome() == Passage.Outcome.UNKNOWN)) {
            return Optional.of(inconclusive("Too many packets were lost to tell what becomes of ECN."));
        }
        return fault;
    }

    /** Table 2 of RFC 9331, with the bystander's delay to tell its first two rows apart. */
    static Judgement ofLoad(Evidence evidence) {
        Evidence.Flow l4s = evidence.l4s();

        Evidence.Moments moments = evidence.moments();

        if (l4s.allMarks() + evidence.classic().allMarks() == 0) {
            return withoutMarks(evidence);
        }
        if (moments.queued() < MIN_MOMENTS) {
            return inconclusive("Packets were marked, but no queue lasted long enough to show how it is shared.");
        }
        double agreeing = AGREEMENT * moments.queued();
        boolean shallow = l4s.markedDelay() < SHALLOW_MILLIS + evidence.packetMillis();
        if (moments.l4sAhead() >= agreeing && shallow && l4s.figures().marked() >= MIN_L4S_MARKS) {
            return new Judgement(
                    Verdict.L4S,
                    "The bottleneck marks ECT(1) packets early and keeps them out of the Classic queue, as "
                            + (moments.isolated() >= agreeing ? "flow queuing with L4S support" : "a DualQ")
                            + " does.");
        }

        if (moments.shared() >= agreeing) {
            return new Judgement(
                    Verdict.CLASSIC_ECN,
                    "The bottleneck marks packets, but all flows wait in one queue."
                            + " An L4S flow gets no lower delay, and can crowd out Classic flows unless it falls back.");
        }
        boolean l4sQueues = !shallow || l4s.delay().p99() > 2 * SHALLOW_MILLIS + evidence.packetMillis();
        // A bursty link also delays flows more than pings, but then marks are few or the rates are far apart.
        double ratio = (double) l4s.figures().packets()
                / (double) evidence.classic().figures().packets();
        boolean fair = l4s.figures().marked() > 0 && ratio < MAX_FAIR_RATIO && ratio > 1 / MAX_FAIR_RATIO;
        if (moments.isolated() >= agreeing && moments.l4sAhead() < moments.queued() / 2 && l4sQueues && fair) {
            return new Judgement(
                    Verdict.FLOW_QUEUING,
                    "The bottleneck gives each flow its own queue, and marks ECT(1) only at a Classic delay."
                            + " An L4S flow is safe here, but does not get L4S's low delay.");
        }
        return inconclusive(
                "Packets were marked, but the delays fit no one kind of queue; other traffic may have interfered.");
    }

    private static Judgement withoutMarks(Evidence evidence) {
        Evidence.Moments moments = evidence.moments();
        boolean lost = evidence.l4s().allLosses() + evidence.classic().allLosses() > 0;
        // Slow start may overflow a buffer before its AQM has woken, so those losses alone prove little.
        boolean keptLosing =
                evidence.l4s().figures().lost() + evidence.classic().figures().lost() > 0;
        boolean bloated = evidence.l4s().delay().p50() > (lost ? BLOATED_MILLIS / 2 : BLOATED_MILLIS);
        if (moments.queued() >= MIN_MOMENTS && (keptLosing || bloated)) {
            return new Judgement(
                    Verdict.NO_ECN_MARKING,
                    "ECN crosses the path, but the bottleneck " + (lost ? "dropped packets" : "let a long queue stand")
                            + " and marked none. An L4S flow is safe here, and gets the same delay as any other.");
        }
        return inconclusive(
                "Nothing was marked, but the flows built no lasting queue either: a host, a rate cap, a policer"
                        + " or random loss held them back.");
    }

    static Judgement inconclusive(String reason) {
        return new Judgement(Verdict.INCONCLUSIVE, reason);
    }
}
