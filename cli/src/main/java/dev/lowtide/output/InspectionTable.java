package dev.lowtide.output;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.EcnCounts;
import dev.lowtide.capture.audit.EcnPairs;
import dev.lowtide.capture.audit.Finding;
import dev.lowtide.capture.audit.Flow;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.Names;
import dev.lowtide.capture.audit.PathEffect;
import dev.lowtide.capture.audit.ReEcnAccount;
import dev.lowtide.capture.audit.Response;
import dev.lowtide.capture.audit.Spread;
import dev.lowtide.packet.Ecn;
import dev.lowtide.reecn.ExtendedEcn;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What captures say, as titled tables for a terminal or a page. */
public final class InspectionTable {
    private InspectionTable() {}

    public static String of(Inspection capture, int top) {
        return summary(capture) + "\n" + print(tables(capture, top)) + findings(capture.findings());
    }

    public static String of(Comparison both, int top) {
        return "First capture: " + summary(both.first()) + "\nSecond capture: " + summary(both.second()) + "\n"
                + print(tables(both, top)) + findings(both.allFindings());
    }

    public static String summary(Inspection capture) {
        StringJoiner parts =
                new StringJoiner(", ", capture.packets() + " packets in " + figure(capture.seconds()) + " s: ", "");
        for (Ecn ecn : Ecn.values()) {
            parts.add(capture.ecn().of(ecn) + " " + Names.of(ecn));
        }
        long others = capture.packets() - capture.ecn().total();
        if (others > 0) {
            parts.add(others + " without readable IP");
        }
        return parts.toString();
    }

    /** The tables that have rows, by title. */
    public static Map<String, TextTable> tables(Inspection capture, int top) {
        List<Flow> flows = capture.flows().stream().limit(top).toList();
        String which = flows.size() == capture.flows().size()
                ? ""
                : " (the " + top + " largest of " + capture.flows().size() + "; --top shows more)";
        Map<String, TextTable> tables = new LinkedHashMap<>();
        tables.put("Flows" + which, codepoints(flows));
        tables.put("What each sender was told", feedback(flows));
        tables.put("Tunnels", tunnels(flows));
        tables.put("Re-ECN", reEcn(flows));
        tables.values().removeIf(TextTable::isEmpty);
        return tables;
    }

    public static Map<String, TextTable> tables(Comparison both, int top) {
        Map<String, TextTable> tables = new LinkedHashMap<>();
        tables.put(
                "Between the captures, by codepoint on entry (" + both.path().unmatched() + " packets unmatched)",
                path(both.path()));
        tables.put(
                "Between the captures, by flow",
                passages(both.flows().stream().limit(top).toList()));
        tables(both.first(), top).forEach((title, table) -> tables.put(title + ", in the first capture", table));
        tables.values().removeIf(TextTable::isEmpty);
        return tables;
    }

    private static String print(Map<String, TextTable> tables) {
        return tables.entrySet().stream()
                .map(table -> "\n" + table.getKey() + "\n" + table.getValue())
                .collect(Collectors.joining());
    }

    private static TextTable codepoints(List<Flow> flows) {
        TextTable table =
                new TextTable(4, "#", "flow", "feedback", "L4S", "packets", "Not-ECT", "ECT(1)", "ECT(0)", "CE");
        for (int index = 0; index < flows.size(); index++) {
            Flow flow = flows.get(index);
            EcnCounts ecn = flow.ecn();
            table.add(
                    "" + (index + 1),
                    Names.of(flow.key()),
                    flow.feedback().title(),
                    flow.isL4s() ? "yes" : "no",
                    "" + flow.packets(),
                    "" + ecn.of(Ecn.NOT_ECT),
                    "" + ecn.of(Ecn.ECT1),
                    "" + ecn.of(Ecn.ECT0),
                    "" + ecn.of(Ecn.CE));
        }
        return table;
    }

    private static TextTable feedback(List<Flow> flows) {
        TextTable table = new TextTable(
                2,
                "#",
                "response",
                "CE packets",
                "CE bytes",
                "per round",
                "ECE ACKs",
                "CWR sent",
                "lost",
                "RTT min ms",
                "mean ms",
                "p99 ms");
        for (int index = 0; index < flows.size(); index++) {
            Flow flow = flows.get(index);
            Spread rtt = flow.rtt();
            if (rtt != null || flow.cePacketsFedBack() != null || flow.response() != Response.UNKNOWN) {
                table.add(
                        "" + (index + 1),
                        InspectionJson.word(flow.response()),
                        count(flow.cePacketsFedBack()),
                        count(flow.ceBytesFedBack()),
                        figure(flow.marksPerRound()),
                        count(flow.echoesReceived()),
                        count(flow.cwrPackets()),
                        "" + flow.losses(),
                        part(rtt, Spread::min),
                        part(rtt, Spread::mean),
                        part(rtt, Spread::p99));
            }
        }
        return table;
    }

    private static TextTable tunnels(List<Flow> flows) {
        TextTable table = new TextTable(4, "#", "tunnel", "inner", "outer", "packets");
        for (int index = 0; index < flows.size(); index++) {
            Flow.Tunnelled tunnel = flows.get(index).tunnel();
            for (int cell = 0; tunnel != null && cell < 16; cell++) {
                Ecn inner = Ecn.ofBits(cell >> 2);
                Ecn outer = Ecn.ofBits(cell);
                if (tunnel.pairs().of(inner, outer) > 0) {
                    table.add(
                            "" + (index + 1),
                            tunnel.kind().title() + " " + tunnel.outer().source() + " > "
                                    + tunnel.outer().destination(),
                            Names.of(inner),
                            Names.of(outer),
                            "" + tunnel.pairs().of(inner, outer));
                }
            }
        }
        return table;
    }

    private static TextTable reEcn(List<Flow> flows) {
        TextTable table = new TextTable(
                1,
                "#",
                "FNE",
                "re-echoed",
                "cancelled",
                "negative",
                "balance bytes",
                "upstream",
                "whole path",
                "downstream");
        for (int index = 0; index < flows.size(); index++) {
            ReEcnAccount account = flows.get(index).reEcn();
            if (account != null) {
                table.add(
                        "" + (index + 1),
                        "" + account.packets(ExtendedEcn.FNE),
                        "" + account.packets(ExtendedEcn.RE_ECHO),
                        "" + account.packets(ExtendedEcn.CANCELLED),
                        "" + account.packets(ExtendedEcn.NEGATIVE),
                        "" + account.tally().worthBytes(),
                        percent(account.tally().upstream()),
                        percent(account.tally().wholePath()),
                        percent(
                                Double.isNaN(account.tally().downstream())
                                        ? null
                                        : account.tally().downstream()));
            }
        }
        return table;
    }

    private static TextTable path(PathEffect path) {
        TextTable table = new TextTable(
                1,
                "entered as",
                "left Not-ECT",
                "ECT(1)",
                "ECT(0)",
                "CE",
                "dropped",
                "one way ms",
                "queue ms",
                "p99 ms",
                "max ms");
        EcnPairs changes = path.changes();
        for (Ecn before : Ecn.values()) {
            Spread queue = path.queueDelay(before);
            if (queue != null || path.dropped().of(before) > 0) {
                table.add(
                        Names.of(before),
                        "" + changes.of(before, Ecn.NOT_ECT),
                        "" + changes.of(before, Ecn.ECT1),
                        "" + changes.of(before, Ecn.ECT0),
                        "" + changes.of(before, Ecn.CE),
                        "" + path.dropped().of(before),
                        part(path.delay(before), Spread::mean),
                        part(queue, Spread::mean),
                        part(queue, Spread::p99),
                        part(queue, Spread::max));
            }
        }
        return table;
    }

    private static TextTable passages(List<Comparison.Passage> flows) {
        TextTable table = new TextTable(2, "flow", "from", "matched", "marked", "bleached", "remarked", "dropped");
        for (Comparison.Passage flow : flows) {
            PathEffect path = flow.effect();
            table.add(
                    Names.of(flow.key()),
                    flow.backwards() ? "second" : "first",
                    "" + path.matched(),
                    "" + path.marked(),
                    "" + path.bleached(),
                    "" + path.remarked(),
                    "" + path.dropped().total());
        }
        return table;
    }

    private static String findings(List<Finding> findings) {
        return findings.isEmpty()
                ? "\nNo findings.\n"
                : findings.stream()
                        .map(finding -> "- " + finding.message() + "\n")
                        .collect(Collectors.joining("", "\nFindings\n", ""));
    }

    private static String count(@Nullable Long value) {
        return value == null ? "-" : value.toString();
    }

    private static String part(@Nullable Spread time, ToDoubleFunction<Spread> which) {
        return time == null ? "-" : figure(which.applyAsDouble(time));
    }
}
