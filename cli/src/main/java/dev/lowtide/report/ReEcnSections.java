package dev.lowtide.report;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.result.BorderResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.UserResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a run in a re-ECN domain adds to its page: congestion hop by hop, by user, and the sanctions. */
final class ReEcnSections {
    private ReEcnSections() {}

    private record Hop(String name, BorderResult border) {}

    static void addTo(Page page, RunResult run) {
        if (run.scenario().get(Scenario.DOMAIN) != Scenario.Domain.RE_ECN) {
            return;
        }
        addHops(page, run);
        List<UserResult> users = run.users();
        if (!users.isEmpty()) {
            addUsers(page, users);
        }
        addSanctions(page, run);
        page.section("Queues and flows");
    }

    private static void addHops(Page page, RunResult run) {
        List<Hop> hops = new ArrayList<>();
        for (LinkResult link : run.links()) {
            BorderResult border = link.border();
            if (border != null && border.bytes() > 0) {
                hops.add(new Hop(link.name(), border));
            }
        }
        page.section("Congestion hop by hop");
        if (hops.isEmpty()) {
            page.paragraph("No re-ECN packet crossed a link in the measured time.");
            return;
        }
        List<String> names = hops.stream().map(Hop::name).toList();
        if (hops.size() > 1
                && run.scenario().flows().stream()
                        .filter(FlowSpec::isReEcn)
                        .allMatch(flow -> flow.get(FlowSpec.PATH).equals(names))) {
            page.plot(alongThePath(hops));
        }
        page.table(
                1,
                List.of(
                        "As packets leave",
                        "Upstream",
                        "Downstream",
                        "Whole path",
                        "Worth (kB)",
                        "Owed to the next network (kB)"),
                hops.stream()
                        .map(hop -> List.of(
                                hop.name(),
                                percent(hop.border().upstream()),
                                percent(hop.border().downstream()),
                                percent(hop.border().wholePath()),
                                kilobytes(hop.border().worthBytes()),
                                kilobytes(hop.border().owedBytes())))
                        .toList());
        page.note(
                "Upstream is the share marked so far, and the whole path is the share that senders declare, losses included."
                        + " Downstream is what remains; it is negative where senders understate. What is owed leaves negative flows out.");
    }

    /** The draft's Figure 2. At the senders, all of the congestion is still to come. */
    private static Plot alongThePath(List<Hop> hops) {
        Double declared = hops.getFirst().border().wholePath();
        return Plot.over(
                        "Congestion along the path",
                        "Links crossed",
                        "Congestion (%)",
                        IntStream.rangeClosed(0, hops.size())
                                .asDoubleStream()
                                .boxed()
                                .toList())
                .add(new Line("upstream", 1, percents(0.0, hops, BorderResult::upstream)))
                .add(new Line("downstream", 0, percents(declared, hops, BorderResult::downstream)))
                .add(new Line(
                        "whole path",
                        Line.NEUTRAL,
                        Line.Style.DASHED,
                        percents(declared, hops, BorderResult::wholePath)));
    }

    private static List<Double> percents(
            @Nullable Double atSenders, List<Hop> hops, Function<BorderResult, @Nullable Double> share) {
        List<Double> values = new ArrayList<>(List.of(inPercent(atSenders)));
        hops.forEach(hop -> values.add(inPercent(share.apply(hop.border()))));
        return values;
    }

    private static double inPercent(@Nullable Double share) {
        return share == null ? Double.NaN : 100 * share;
    }

    private static void addUsers(Page page, List<UserResult> users) {
        page.section("Congestion by user")
                .table(
                        1,
                        List.of(
                                "User",
                                "Flows",
                                "Goodput (Mbit/s)",
                                "Congestion volume (kB)",
                                "Declared (kB)",
                                "Packets sanctioned"),
                        users.stream()
                                .map(user -> List.of(
                                        user.name(),
                                        "" + user.flows(),
                                        figure(user.goodputMbps()),
                                        kilobytes(user.account().congestionBytes()),
                                        kilobytes(user.account().declaredBytes()),
                                        "" + user.account().sanctionedPackets()))
                                .toList());
        page.note(
                "Congestion volume is the bytes of a user's re-ECN packets that were marked. Senders also declare their losses, sanctions among them, and the start of each flow.");
    }

    private static void addSanctions(Page page, RunResult run) {
        List<List<String>> rows = new ArrayList<>();
        for (UserResult user : run.users()) {
            user.account()
                    .sanctions()
                    .forEach((cause, packets) -> rows.add(List.of(
                            user.name(), cause.isByDropper() ? "dropper" : "policer", cause.reason(), "" + packets)));
        }
        boolean enforced = run.scenario().links().stream()
                .anyMatch(link -> link.get(LinkSpec.POLICER).isOn()
                        || link.get(LinkSpec.DROPPER).isOn());
        if (run.flows().isEmpty()) {
            return;
        }
        page.section("Sanctions").table(3, List.of("User", "By", "Why", "Packets dropped"), rows);
        if (rows.isEmpty()) {
            page.paragraph(
                    enforced ? "Nobody was sanctioned." : "Nobody was sanctioned: no link has a policer or a dropper.");
        }
    }

    private static String kilobytes(long bytes) {
        return figure(bytes / 1024.0);
    }
}
