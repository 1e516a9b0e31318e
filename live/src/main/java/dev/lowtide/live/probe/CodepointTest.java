package dev.lowtide.live.probe;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Tries each codepoint in each direction with pings, whose other leg is Not-ECT. A codepoint is tried until it has
 * enough answers, and counts as dropped only if plain pings between its tries were answered.
 */
final class CodepointTest {
    private static final int ENOUGH_ANSWERS = 8;
    private static final int MAX_ROUNDS = 48;
    private static final long GAP_NANOS = 3_000_000;
    private static final long GREETING_GAP_NANOS = 100_000_000;
    private static final long MIN_WAIT_NANOS = 200_000_000;

    /** One codepoint in one direction. */
    private static final class Trial {
        final Codepoint codepoint;
        final boolean up;
        final List<Integer> fields = new ArrayList<>();
        int sent;

        Trial(Codepoint codepoint, boolean up) {
            this.codepoint = codepoint;
            this.up = up;
        }
    }

    private final Pinger pinger;
    private final List<Trial> trials = new ArrayList<>();
    private final Map<Integer, Trial> unanswered = new HashMap<>();
    private final Samples rtts = new Samples();
    private long longestRttNanos;
    private long dueNanos;
    private long lastSentNanos;
    private int turn;

    CodepointTest(Pinger pinger) {
        this.pinger = pinger;
        for (boolean up : new boolean[] {true, false}) {
            for (Codepoint codepoint : Codepoint.values()) {
                trials.add(new Trial(codepoint, up));
            }
        }
    }

    boolean hasAnswer() {
        return !rtts.isEmpty();
    }

    Samples rtts() {
        return rtts;
    }

    void onAnswer(int id, int upClass, int downClass, long rttNanos, long arrivalNanos) {
        rtts.add(arrivalNanos, rttNanos);
        longestRttNanos = Math.max(longestRttNanos, rttNanos);
        Trial trial = unanswered.remove(id);
        if (trial != null) {
            trial.fields.add(trial.codepoint.fieldOf(trial.up ? upClass : downClass));
        }
    }

    boolean pollTransmit(Packet out, long nowNanos) {
        if (nowNanos < dueNanos) {
            return false;
        }
        if (!hasAnswer()) {
            dueNanos = nowNanos + GREETING_GAP_NANOS;
            pinger.ask(out, 0, 0, nowNanos);
            return true;
        }
        dueNanos = nowNanos + GAP_NANOS;
        if (!hasRoundsLeft()) {
            return false;
        }
        Trial trial = trials.get(turn++ % trials.size());
        if (trial.codepoint != Codepoint.NOT_ECT && trial.fields.size() >= ENOUGH_ANSWERS) {
            return false;
        }
        int bits = trial.codepoint.trafficClass;
        unanswered.put(pinger.ask(out, trial.up ? bits : 0, trial.up ? 0 : bits, nowNanos), trial);
        trial.sent++;
        lastSentNanos = nowNanos;
        return true;
    }

    long deadlineNanos() {
        return dueNanos;
    }

    private boolean hasRoundsLeft() {
        return turn < MAX_ROUNDS * trials.size();
    }

    boolean isOver(long nowNanos) {
        return trials.stream().allMatch(trial -> trial.fields.size() >= ENOUGH_ANSWERS)
                || (!hasRoundsLeft() && nowNanos > lastSentNanos + longestRttNanos + MIN_WAIT_NANOS);
    }

    List<Passage> passages() {
        return trials.stream().map(this::passage).toList();
    }

    private Passage passage(Trial trial) {
        Codepoint codepoint = trial.codepoint;
        boolean markable = codepoint == Codepoint.ECT0 || codepoint == Codepoint.ECT1;
        Map<Integer, Long> changes = trial.fields.stream()
                .filter(field -> field != codepoint.trafficClass && !(markable && field == Ecn.CE.bits()))
                .collect(Collectors.groupingBy(field -> field, TreeMap::new, Collectors.counting()));
        int answered = trial.fields.size();
        if (changes.isEmpty()) {
            Passage.Outcome outcome = answered > 0
                    ? Passage.Outcome.PASSED
                    : isSilenceTelling(trial.sent) ? Passage.Outcome.DROPPED : Passage.Outcome.UNKNOWN;
            return new Passage(codepoint, trial.up, outcome, null, trial.sent, answered, 0);
        }
        Map.Entry<Integer, Long> commonest = Collections.max(changes.entrySet(), Map.Entry.comparingByValue());
        return new Passage(
                codepoint,
                trial.up,
                commonest.getKey() == 0 ? Passage.Outcome.BLEACHED : Passage.Outcome.REMARKED,
                codepoint.nameOf(commonest.getKey()),
                trial.sent,
                answered,
                commonest.getValue().intValue());
    }

    /** Whether the loss of plain pings would take so many in a row less than once in a million. */
    private boolean isSilenceTelling(int sent) {
        Trial plain = trials.getFirst();
        return plain.sent > 0 && Math.pow(1 - (double) plain.fields.size() / plain.sent, sent) < 1e-6;
    }
}
