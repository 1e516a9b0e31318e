package dev.lowtide.cli;

import dev.lowtide.config.Heap;
import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFlags;
import dev.lowtide.engine.Simulation;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code lowtide sim}. */
@Command(
        footer = "%nFlags override the scenario file. 'lowtide list' shows the queues and flows, and their parameters.",
        modelTransformer = ScenarioFlags.class)
final class SimCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Mixin
    private final ScenarioArgument argument = new ScenarioArgument();

    @Mixin
    private final ResultOutputs outputs = new ResultOutputs();

    @Mixin
    private final PcapOutput pcap = new PcapOutput();

    @Override
    public Integer call() {
        PrintWriter err = command.commandLine().getErr();
        ScenarioDraft draft = argument.read(command.commandLine());
        Scenario scenario = draft.resolve();
        RunResult run = simulate(scenario, outputs.check(draft.inputs()), err);
        outputs.deliver(run);
        run.findings().stream()
                .filter(finding -> finding.code().equals("slow_link"))
                .forEach(finding -> err.println("lowtide: warning: " + finding.message()));
        return 0;
    }

    private RunResult simulate(Scenario scenario, OutputFiles files, PrintWriter err) {
        double durationNanos = (double) scenario.get(Scenario.DURATION);

        try (Interruption interruption = new Interruption();
                PcapOutput.Recording capture = pcap.open(files, outputs.isJson(), scenario);
                Progress progress = new Progress(err, "Simulating")) {
            Simulation simulation = new Simulation(scenario, capture, Heap::check);
            while (!interruption.isRequested() && simulation.step()) {
                progress.update((double) simulation.elapsedNanos() / durationNanos);
            }
            if (capture != null) {
                capture.commit();
            }
            return simulation.result();
        }
    }
}
