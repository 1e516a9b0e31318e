package dev.lowtide.output;

import dev.lowtide.result.Delay;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** An emulation's figures beside the simulator's. */
public final class ComparisonTable {
    private static final int MAX_FLOW_ROWS = 40;

    private ComparisonTable() {}

    /** Both are runs of one scenario. */
    public static String of(RunResult emulated, RunResult simulated) {
        TextTable table = new TextTable(2, "of", "figure", "emulated", "simulated");
        for (int i = 0; i < emulated.links().size(); i++) {
            LinkResult link = emulated.links().get(i);
            LinkResult model = simulated.links().get(i);
            table.add(
                    link.name(),
                    "utilisation",
                    TextTable.percent(link.utilization()),
                    TextTable.percent(model.utilization()));
            for (int j = 0; j < link.queues().size(); j++) {
                QueueResult queue = link.queues().get(j);
                Delay modelled = model.queues().get(j).delay();
                String name = link.name() + " " + queue.name();
                table.add(name, "mean ms", part(queue.delay(), Delay::mean), part(modelled, Delay::mean));
                table.add(name, "p99 ms", part(queue.delay(), Delay::p99), part(modelled, Delay::p99));
            }
        }
        double total = totalMbps(emulated);
        double modelTotal = totalMbps(simulated);
        for (int i = 0; i < Math.min(emulated.flows().size(), MAX_FLOW_ROWS); i++) {
            FlowResult flow = emulated.flows().get(i);
            double modelMbps = simulated.flows().get(i).goodputMbps();
            table.add(flow.name(), "Mbit/s", TextTable.figure(flow.goodputMbps()), TextTable.figure(modelMbps));
            table.add(
                    flow.name(),
                    "share",
                    TextTable.figure(flow.goodputMbps() / total),
                    TextTable.figure(modelMbps / modelTotal));
        }
        return "Beside the simulator\n" + table;
    }

    private static double totalMbps(RunResult run) {
        return run.flows().stream().mapToDouble(FlowResult::goodputMbps).sum();
    }

    private static String part(@Nullable Delay delay, ToDoubleFunction<Delay> which) {
        return TextTable.figure(delay == null ? null : which.applyAsDouble(delay));
    }
}
