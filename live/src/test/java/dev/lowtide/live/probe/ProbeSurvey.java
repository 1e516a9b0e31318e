package dev.lowtide.live.probe;

import dev.lowtide.packet.SeededRandom;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Probes many simulated paths, and prints each miss and the counts by kind. scripts/bench-probe runs it. */
public final class ProbeSurvey {
    /** A kind of link, and what it is. */
    record Kind(String link, Verdict truth) {}

    static final List<Kind> USUAL = List.of(
            new Kind("aqm=dualpi2", Verdict.L4S),
            new Kind("aqm=curvy_red", Verdict.L4S),
            new Kind("aqm=\"codel ecn\"", Verdict.CLASSIC_ECN),
            new Kind("aqm=\"pie ecn\"", Verdict.CLASSIC_ECN),
            new Kind("aqm=\"red ecn\"", Verdict.CLASSIC_ECN),
            new Kind("aqm=fq_codel", Verdict.FLOW_QUEUING),
            new Kind("aqm=pfifo", Verdict.NO_ECN_MARKING),
            new Kind("bleach=on", Verdict.BLEACHED),
            new Kind("drop_ect=on", Verdict.BLOCKED));

    static final List<Kind> OTHERS = List.of(
            new Kind("aqm=\"dualpi2 target 30ms\"", Verdict.L4S),
            new Kind("aqm=\"fq_codel ce_threshold 1ms ce_threshold_selector 0x1/0x1\"", Verdict.L4S),
            new Kind("aqm=\"dualpi2 l4s off\"", Verdict.CLASSIC_ECN),
            new Kind("aqm=\"codel ecn target 15ms\"", Verdict.CLASSIC_ECN),
            new Kind("aqm=\"fq_codel target 2ms\"", Verdict.FLOW_QUEUING),
            new Kind("aqm=\"fq_codel noecn\"", Verdict.NO_ECN_MARKING),
            new Kind("aqm=codel", Verdict.NO_ECN_MARKING),
            new Kind("aqm=pie", Verdict.NO_ECN_MARKING),
            new Kind("aqm=\"pfifo limit 50\"", Verdict.NO_ECN_MARKING));

    private static final List<String> TROUBLES =
            List.of("loss=0.1%", "loss=2%", "jitter=3ms", "aggregate=4ms", "reorder=2%", "mark=0.5%");

    private record Trial(Kind kind, int megabits, int rttMillis, String trouble, boolean reverse) {}

    private ProbeSurvey() {}

    /** Takes the number of paths, and "troubled" to add an impairment to each. */
    public static void main(String[] args) {
        boolean troubled = args.length > 1 && args[1].equals("troubled");
        List<Kind> kinds = Stream.concat(USUAL.stream(), OTHERS.stream()).toList();
        SeededRandom random = new SeededRandom(1);
        Map<String, int[]> counts = new LinkedHashMap<>();
        for (int i = 0; i < Integer.parseInt(args[0]); i++) {
            Trial trial = new Trial(
                    kinds.get(i % kinds.size()),
                    logUniform(random, 4, 400),
                    logUniform(random, 2, 160),
                    troubled ? TROUBLES.get((int) random.below(TROUBLES.size())) : "",
                    random.chance(0.5));
            String link = "rate=" + trial.megabits + "Mbit " + trial.kind.link + " " + trial.trouble;
            ProbeResult result = new SimulatedPath(i, trial.rttMillis, link)
                    .probe(trial.reverse)
                    .orElseThrow();
            Verdict verdict = result.judgement().verdict();
            int column = verdict == trial.kind.truth
                    ? 0
                    : verdict == Verdict.INCONCLUSIVE ? 1 : verdict == Verdict.L4S ? 3 : 2;
            counts.computeIfAbsent(trial.kind.link, unused -> new int[4])[column]++;
            counts.computeIfAbsent("all", unused -> new int[4])[column]++;
            if (column > 0) {
                System.out.println(
                        link + " rtt=" + trial.rttMillis + "ms: " + verdict.code() + brief(result.evidence()));
            }
        }
        System.out.println("right  inconclusive  wrong  wrongly l4s");
        counts.forEach(
                (name, row) -> System.out.printf("%5d %13d %6d %12d  %s%n", row[0], row[1], row[2], row[3], name));
    }

    private static int logUniform(SeededRandom random, int least, int most) {
        return (int) Math.round(least * Math.pow((double) most / least, random.below(1001) / 1000.0));
    }

    private static String brief(@Nullable Evidence evidence) {
        return evidence == null
                ? ""
                : String.format(
                        "; L %s; C %s; ping %.1f; %s",
                        brief(evidence.l4s()),
                        brief(evidence.classic()),
                        evidence.bystander().p50(),
                        evidence.moments());
    }

    private static String brief(Evidence.Flow flow) {
        return String.format(
                "%.0fM %.1f/%.1fms CE %d at %.1f lost %d",
                flow.figures().megabitsPerSecond(),
                flow.delay().p50(),
                flow.delay().p99(),
                flow.figures().marked(),
                flow.markedDelay(),
                flow.allLosses());
    }
}
