package dev.lowtide.engine;

import dev.lowtide.param.Settings;
import dev.lowtide.result.Finding;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import dev.lowtide.scenario.TunnelSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds a scenario from the lines that a user would write, and runs it. */
public final class Lab {
    private final String settings;
    private final List<LinkSpec> links = new ArrayList<>();
    private final List<TunnelSpec> tunnels = new ArrayList<>();
    private final List<FlowSpec> flows = new ArrayList<>();

    /** Starts from a line such as {@code duration=10s rtt=40ms}. */
    public Lab(String settings) {
        this.settings = settings;
    }

    /** Runs flows over one link. */
    public static RunResult run(String settings, String link, String... flows) {
        return new Lab(settings).link(link).flows(flows).run();
    }

    public Lab link(String line) {
        links.add(LinkSpec.parse(line));
        return this;
    }

    /** Adds a link whose capacity is a trace with this text. */
    public Lab tracedLink(String trace, String line) {
        links.add(new LinkSpec(
                Settings.defaults(LinkSpec.PARAMETERS).withLine("trace=test " + line), Trace.parse(trace)));
        return this;
    }

    public Lab tunnel(String line) {
        tunnels.add(new TunnelSpec(Settings.defaults(TunnelSpec.PARAMETERS).withLine(line)));
        return this;
    }

    public Lab flows(String... lines) {
        Arrays.stream(lines).map(FlowSpec::parse).forEach(flows::add);
        return this;
    }

    public Scenario scenario() {
        return new Scenario(Settings.defaults(Scenario.PARAMETERS).withLine(settings), links, tunnels, flows);
    }

    public RunResult run() {
        return Simulation.run(scenario());
    }

    /** Runs it while {@code tap} sees every packet at the hosts. */
    public RunResult run(Tap tap) {
        return finish(new Simulation(scenario(), tap)).result();
    }

    static Simulation finish(Simulation simulation) {
        boolean more = true;
        while (more) {
            more = simulation.step();
        }
        return simulation;
    }

    /** A queue of the first link: {@code L} or {@code C} in a DualQ. */
    public static QueueResult queue(RunResult run, String name) {
        return run.links().get(0).queues().stream()
                .filter(queue -> queue.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** The first queue of the first link. */
    public static QueueResult queue(RunResult run) {
        return run.links().get(0).queues().get(0);
    }

    public static double utilization(RunResult run) {
        return run.links().get(0).utilization();
    }

    /** A flow's goodput; the first flow is 0. */
    public static double mbps(RunResult run, int flow) {
        return run.flows().get(flow).goodputMbps();
    }

    /** The codes of the findings. */
    public static List<String> codes(RunResult run) {
        return run.findings().stream().map(Finding::code).toList();
    }
}
