package dev.lowtide.cli;

import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFlags;
import dev.lowtide.engine.Simulation;
import dev.lowtide.live.bridge.LiveResult;
import dev.lowtide.live.emulate.Emulation;
import dev.lowtide.output.ComparisonTable;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.output.ResultJson;
import dev.lowtide.output.SelfCheckOutput;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code lowtide emulate}. */
@Command(
        footer = "%nIt takes as long as the scenario lasts. Without root: unshare -Urn lowtide emulate ...",
        modelTransformer = ScenarioFlags.class)
final class EmulateCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Mixin
    private final ScenarioArgument argument = new ScenarioArgument();

    @Mixin
    private final ResultOutputs outputs = new ResultOutputs();

    @Mixin
    private final PcapOutput pcap = new PcapOutput();

    private volatile long elapsedNanos;

    @Override
    public Integer call() {
        PrintWriter err = command.commandLine().getErr();
        ScenarioDraft draft = argument.read(command.commandLine());
        Scenario scenario = draft.resolve();
        OutputFiles files = outputs.check(draft.inputs());
        try (Interruption interruption = new Interruption()) {
            LiveResult live = emulate(scenario, files, interruption, err);
            RunResult run = live.run();
            RunResult simulated = Simulation.runUntil(scenario, run.toNanos());
            outputs.deliver(
                    run,
                    json -> json.put("self_check", SelfCheckOutput.json(live.self()))
                            .put("simulated", ResultJson.of(simulated)),
                    "\n" + ComparisonTable.of(run, simulated) + "\n" + SelfCheckOutput.text(live.self()) + "\n");
            if (run.isPartial() && !interruption.isRequested()) {
                throw new RunFailure(run.findings().getFirst().message());
            }
            return 0;
        }
    }

    /** Progress is shown from another thread, since a slow terminal must not hold packets up. */
    private LiveResult emulate(Scenario scenario, OutputFiles files, Interruption interruption, PrintWriter err) {
        double durationNanos = (double) scenario.get(Scenario.DURATION);
        try (PcapOutput.Recording capture = pcap.open(files, outputs.isJson(), scenario);
                Emulation emulation = new Emulation();
                Progress progress = new Progress(err, "Emulating");
                ScheduledExecutorService ticker = Executors.newSingleThreadScheduledExecutor()) {
            Future<?> ticks = ticker.scheduleAtFixedRate(
                    () -> progress.update((double) elapsedNanos / durationNanos), 0, 250, TimeUnit.MILLISECONDS);
            LiveResult live = emulation.run(scenario, capture, nanos -> {
                elapsedNanos = nanos;
                return !interruption.isRequested();
            });
            ticks.cancel(false);
            if (capture != null) {
                capture.commit();
            }
            return live;
        }
    }
}
