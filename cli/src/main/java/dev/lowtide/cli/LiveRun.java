package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.config.LiveFlags;
import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.dashboard.Dashboard;
import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.live.bridge.LiveResult;
import dev.lowtide.live.linux.Port;
import dev.lowtide.output.Json;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.output.ResultJson;
import dev.lowtide.output.ResultTable;
import dev.lowtide.output.SelfCheckOutput;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.scenario.Scenario;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.*;
import picocli.CommandLine.Model.CommandSpec;

/** What {@code shell} and {@code link} share, as a mixin: the path's flags, the dashboard, and the outputs. */
final class LiveRun implements AutoCloseable {
    private static final long POLL_NANOS = 20_000_000;
    private static final Kind<Offloads> OFFLOADS = Kinds.choice(Offloads.class);

    /** Whether large TCP packets cross to and from the kernel whole. */
    enum Offloads {
        AUTO,
        ON,
        OFF
    }

    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Option(names = "--summary", paramLabel = "FILE", description = "write the results as JSON")
    private @Nullable Path summaryPath;

    @Option(
            names = "--dashboard",
            paramLabel = "PORT",
            description = "serve a live page, and /metrics, on loopback; 0 picks a free port")
    private @Nullable Integer dashboardPort;

    @Option(
            names = "--offloads",
            paramLabel = "auto|on|off",
            description = "exchange TCP segments with the kernel in batches (default: auto, above 300Mbit)")
    private String offloadsText = "auto";

    @Mixin
    private final CaptureOutput captureOutput = new CaptureOutput();

    private @Nullable OutputFile summary;
    private CaptureOutput.@Nullable Capture capture;
    private @Nullable UncheckedIOException captureFailure;
    private @Nullable Dashboard dashboard;
    private OutputFiles files = new OutputFiles(List.of());

    /** Checks the flags and the outputs, before anything is set up. */
    Layout prepare(ResultOutputs outputs, PcapWriter.Link captured) {
        ScenarioDraft draft = new ScenarioDraft(this::warn);
        Layout layout = LiveFlags.resolve(command.commandLine().getParseResult(), draft);
        offloads(layout);
        files = outputs.check(draft.inputs());
        summary = summaryPath == null ? null : files.add("--summary", summaryPath);
        ResultOutputs.keepApart(outputs.isJson(), files);
        dashboard = dashboardPort == null ? null : new Dashboard(dashboardPort, command.name(), layout.scenario());
        capture = captureOutput.open(files, outputs.isJson(), captured);
        return layout;
    }

    boolean offloads(Layout layout) {
        try {
            Offloads choice = OFFLOADS.parse(offloadsText);
            return choice == Offloads.AUTO ? Bottleneck.wantsOffloads(layout) : choice == Offloads.ON;
        } catch (BadInputException e) {
            throw e.at("--offloads");
        }
    }

    Bottleneck start(Layout layout, Port near, Port far) {
        Bottleneck bottleneck =
                Bottleneck.start(layout, near, far, offloads(layout), capture == null ? null : this::capture);
        if (dashboard != null) {
            dashboard.show(bottleneck::read);
            command.commandLine().getErr().println("lowtide: the dashboard is at " + dashboard.address());
        }
        return bottleneck;
    }

    /** A full disk ends the capture, but not the run. */
    private void capture(long epochNanos, ByteBuffer bytes, int at, int length) {
        try {
            if (capture != null && captureFailure == null) {
                capture.write(epochNanos, bytes, at, length);
            }
        } catch (UncheckedIOException e) {
            captureFailure = e;
        }
    }

    /** Waits until {@code done}, the end of the duration, or a failure. Returns whether the duration ended it. */
    static boolean await(Layout layout, Bottleneck bottleneck, BooleanSupplier done) {
        long durationNanos = layout.scenario().get(Scenario.DURATION);
        while (!done.getAsBoolean() && bottleneck.isRunning()) {
            long leftNanos = durationNanos - bottleneck.elapsedNanos();
            if (leftNanos <= 0 && durationNanos < Bottleneck.UNLIMITED_NANOS) {
                return true;
            }
            LockSupport.parkNanos(leftNanos > 0 ? Math.min(leftNanos, POLL_NANOS) : POLL_NANOS);
        }
        return false;
    }

    /** Stops the bottleneck and gives its results. The tables go to {@code out}, unless a file has taken standard output. */
    void finish(Bottleneck bottleneck, ResultOutputs outputs, PrintWriter out) {
        LiveResult result = bottleneck.finish();
        Json json = ResultJson.of(result.run()).put("self_check", SelfCheckOutput.json(result.self()));
        PrintWriter screen =
                files.onStandardOutput().isPresent() ? command.commandLine().getErr() : out;
        if (outputs.isJson()) {
            json.write(screen);
        } else {
            screen.println(ResultTable.of(result.run()) + "\n" + SelfCheckOutput.text(result.self()));
        }
        screen.flush();
        if (summary != null) {
            summary.write(json::write);
        }
        outputs.writeFiles(result.run());
        if (captureFailure != null) {
            throw captureFailure;
        }
        if (capture != null) {
            capture.commit();
        }
        bottleneck.failure().ifPresent(failure -> {
            throw failure;
        });
    }

    void warn(String warning) {
        command.commandLine().getErr().println("lowtide: warning: " + warning);
    }

    @Override
    public void close() {
        if (dashboard != null) {
            dashboard.close();
        }
        if (capture != null) {
            capture.close();
        }
    }
}
