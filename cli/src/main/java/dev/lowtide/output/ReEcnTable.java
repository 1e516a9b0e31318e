package dev.lowtide.output;

import static dev.lowtide.output.TextTable.figure;
import static dev.lowtide.output.TextTable.percent;

import dev.lowtide.result.BorderResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.result.UserResult;
import java.util.List;

/** Congestion hop by hop and by user, for a terminal. */
final class ReEcnTable {
    private static final int MAX_USER_ROWS = 40;

    private ReEcnTable() {}

    /** Empty outside a re-ECN domain. */
    static String of(RunResult run) {
        TextTable hops =
                new TextTable(1, "congestion after link", "upstream", "downstream", "whole path", "owed onward kB");
        for (LinkResult link : run.links()) {
            BorderResult border = link.border();
            if (border != null && border.bytes() > 0) {
                hops.add(
                        link.name(),
                        percent(border.upstream()),
                        percent(border.downstream()),
                        percent(border.wholePath()),
                        kilobytes(border.owedBytes()));
            }
        }
        TextTable table = new TextTable(1, "user", "flows", "Mbit/s", "caused kB", "declared kB", "sanctioned packets");
        List<UserResult> users = run.users();
        users.stream()
                .limit(MAX_USER_ROWS)
                .forEach(user -> table.add(
                        user.name(),
                        "" + user.flows(),
                        figure(user.goodputMbps()),
                        kilobytes(user.account().congestionBytes()),
                        kilobytes(user.account().declaredBytes()),
                        "" + user.account().sanctionedPackets()));
        return (hops.isEmpty() ? "" : "\n" + hops)
                + (table.isEmpty() ? "" : "\n" + table)
                + (users.size() > MAX_USER_ROWS
                        ? "... and " + (users.size() - MAX_USER_ROWS) + " more users; --json lists them all\n"
                        : "");
    }

    private static String kilobytes(long bytes) {
        return figure(bytes / 1024.0);
    }
}
