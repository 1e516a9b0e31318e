package dev.lowtide.output;

import dev.lowtide.config.ScenarioFile;
import dev.lowtide.live.probe.Codepoint;
import dev.lowtide.live.probe.Evidence;
import dev.lowtide.live.probe.Judgement;
import dev.lowtide.live.probe.Passage;
import dev.lowtide.live.probe.ProbeResult;
import dev.lowtide.live.probe.Verdict;
import java.util.Locale;
import java.util.stream.Stream;

/** What {@code probe} prints. */
public final class ProbeOutput {
    private static final int WIDTH = 100;

    private ProbeOutput() {}

    public static String text(ProbeResult result, String peer) {
        StringBuilder text = new StringBuilder();
        Judgement judgement = result.judgement();
        text.append(judgement.verdict().code())
                .append(": ")
                .append(headline(judgement.verdict()))
                .append('\n');
        text.append(wrapped(judgement.reason())).append('\n').append(codepoints(result, peer));
        Evidence evidence = result.evidence();
        if (evidence != null) {
            text.append("\nTwo flows ")
                    .append(result.reverse() ? "from " : "to ")
                    .append(peer + " for " + TextTable.figure(evidence.seconds())
                            + " s. Delays are above the idle round trip of ")
                    .append(TextTable.figure(evidence.baseRttMillis()) + " ms.\n")
                    .append(flows(evidence))
                    .append('\n')
                    .append(wrapped(moments(evidence.moments())))
                    .append("The other direction may have another bottleneck: ")
                    .append(result.reverse() ? "leave out" : "add")
                    .append(" --reverse to test it.\n");
        }
        return text.toString();
    }

    private static String headline(Verdict verdict) {
        return switch (verdict) {
            case L4S -> "this path supports L4S.";
            case CLASSIC_ECN -> "no L4S; the bottleneck is one queue with Classic ECN.";
            case FLOW_QUEUING -> "no L4S; the bottleneck has a queue for each flow, with Classic ECN.";
            case NO_ECN_MARKING -> "no L4S; the bottleneck does not use ECN.";
            case BLEACHED -> "no L4S; the path changes the ECN field.";
            case BLOCKED -> "no L4S; the path drops ECN packets.";
            case INCONCLUSIVE -> "the test could not tell whether this path supports L4S.";
        };
    }

    private static TextTable codepoints(ProbeResult result, String peer) {
        TextTable table = new TextTable(3, "codepoint", "to " + peer, "back");
        for (Codepoint codepoint : Codepoint.values()) {
            table.add(Stream.concat(
                            Stream.of(codepoint.label()),
                            result.passages().stream()
                                    .filter(passage -> passage.codepoint() == codepoint)
                                    .map(ProbeOutput::cell))
                    .toArray(String[]::new));
        }
        return table;
    }

    private static String cell(Passage passage) {
        String share = " (" + passage.changed() + " of " + passage.answered() + ")";
        return switch (passage.outcome()) {
            case PASSED -> "passes";
            case BLEACHED -> "bleached" + share;
            case REMARKED -> "re-marked to " + passage.arrivedAs() + share;
            case DROPPED -> "dropped (all " + passage.sent() + ")";
            case UNKNOWN -> "unknown";
        };
    }

    private static TextTable flows(Evidence evidence) {
        TextTable table = new TextTable(1, "flow", "Mbit/s", "delay p50 ms", "p99 ms", "marked", "at delay ms", "lost");
        addRow(table, "L4S, ECT(1)", evidence.l4s());
        addRow(table, "Classic, ECT(0)", evidence.classic());
        Evidence.Spread pings = evidence.bystander();
        table.add("pings, Not-ECT", "-", TextTable.figure(pings.p50()), TextTable.figure(pings.p99()), "-", "-", "-");
        return table;
    }

    private static void addRow(TextTable table, String name, Evidence.Flow flow) {
        table.add(
                name,
                TextTable.figure(flow.figures().megabitsPerSecond()),
                TextTable.figure(flow.delay().p50()),
                TextTable.figure(flow.delay().p99()),
                TextTable.percent(flow.figures().markedShare()),
                TextTable.figure(flow.markedDelay()),
                String.valueOf(flow.figures().lost()));
    }

    private static String moments(Evidence.Moments moments) {
        return "A queue stood in " + moments.queued() + " of " + moments.all() + " tenths of a second."
                + (moments.queued() == 0
                        ? ""
                        : " The L4S flow bypassed it in " + moments.l4sAhead() + ", the pings bypassed it in "
                                + moments.isolated() + ", and all three waited alike in " + moments.shared() + ".");
    }

    private static String wrapped(String paragraph) {
        return paragraph.replaceAll("(.{1," + WIDTH + "})( |$)", "$1\n");
    }

    public static Json json(ProbeResult result, String peer) {
        Evidence evidence = result.evidence();
        return new Json()
                .put("format", ScenarioFile.FORMAT)
                .put("responder", peer)
                .put("verdict", result.judgement().verdict().code())
                .put("reason", result.judgement().reason())
                .put("codepoints", new Json().put("up", json(result, true)).put("down", json(result, false)))
                .put(
                        "evidence",
                        evidence == null ? new Json().put("direction", null) : json(evidence, result.reverse()))
                .put("findings", StreamOutput.json(result.findings()));
    }

    private static Json json(ProbeResult result, boolean up) {
        Json direction = new Json();
        result.passages().stream()
                .filter(passage -> passage.up() == up)
                .forEach(passage -> direction.put(
                        passage.codepoint().name().toLowerCase(Locale.ROOT),
                        new Json()
                                .put("outcome", passage.outcome().code())
                                .put("arrived_as", passage.arrivedAs())
                                .put("sent", passage.sent())
                                .put("answered", passage.answered())
                                .put("changed", passage.changed())));
        return direction;
    }

    private static Json json(Evidence evidence, boolean reverse) {
        Evidence.Moments moments = evidence.moments();
        return new Json()
                .put("direction", reverse ? "down" : "up")
                .put("measured_s", evidence.seconds())
                .put("base_rtt_ms", evidence.baseRttMillis())
                .put("l4s", json(evidence.l4s()))
                .put("classic", json(evidence.classic()))
                .put("ping_delay_ms", json(evidence.bystander()))
                .put(
                        "moments",
                        new Json()
                                .put("all", moments.all())
                                .put("queued", moments.queued())
                                .put("l4s_ahead", moments.l4sAhead())
                                .put("shared", moments.shared())
                                .put("isolated", moments.isolated()));
    }

    private static Json json(Evidence.Flow flow) {
        return new Json()
                .put("goodput_mbps", flow.figures().megabitsPerSecond())
                .put("packets", flow.figures().packets())
                .put("marked", flow.figures().marked())
                .put("lost", flow.figures().lost())
                .put("delay_ms", json(flow.delay()))
                .put("marked_delay_ms", flow.markedDelay());
    }

    private static Json json(Evidence.Spread spread) {
        return new Json().put("p50", spread.p50()).put("p99", spread.p99());
    }
}
