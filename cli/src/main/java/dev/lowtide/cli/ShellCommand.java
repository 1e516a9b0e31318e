package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.config.LiveFlags;
import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.live.linux.Terminal;
import dev.lowtide.live.shell.Enclosure;
import dev.lowtide.param.BadInputException;
import dev.lowtide.scenario.Scenario;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.*;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;
import picocli.CommandLine.*;
import picocli.CommandLine.Model.CommandSpec;

/** {@code lowtide shell}. */
@Command(
        customSynopsis = "lowtide shell [OPTIONS] [-- COMMAND...]",
        footer =
                "%nInside, $LOWTIDE_HOST and $LOWTIDE_HOST6 reach servers outside. Without root: unshare -Urn lowtide shell ...",
        modelTransformer = ShellCommand.Flags.class)
final class ShellCommand implements Callable<Integer> {
    private static final int NOT_EXECUTABLE = 126;
    private static final int NOT_FOUND = 127;
    /** How long a program has to end by itself after Ctrl-C, which it has had too. */
    private static final long GRACE_MILLIS = 1000;

    private static final long MAX_DRAIN_NANOS = 2_000_000_000L;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Parameters(paramLabel = "COMMAND", description = "the program and its arguments (default: $SHELL)")
    private List<String> words = new ArrayList<>();

    @Option(names = "--nat", description = "also route onward, to whatever this host can reach")
    private boolean nat;

    @Mixin
    private final ResultOutputs outputs = new ResultOutputs();

    @Mixin
    private final LiveRun run = new LiveRun();

    /** Whatever follows the program's name is the program's, even without {@code --}. */
    static final class Flags implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            command.parser().stopAtPositional(true);
            return new LiveFlags().transform(command);
        }
    }

    @Override
    public Integer call() throws InterruptedException {
        if (outputs.isJson()) {
            throw new BadInputException("--json: standard output belongs to the command; use --summary FILE");
        }
        List<String> program = words.isEmpty() ? List.of(usersShell()) : words;
        try (run;
                Interruption interruption = new Interruption()) {
            Layout layout = run.prepare(outputs, PcapWriter.Link.RAW_IP);
            try (Enclosure enclosure = new Enclosure(run.offloads(layout), nat, run::warn);
                    Bottleneck bottleneck = run.start(layout, enclosure.inner(), enclosure.outer())) {
                if (interruption.isRequested()) {
                    return 1;
                }
                PrintWriter err = command.commandLine().getErr();
                if (words.isEmpty()) {
                    err.println(
                            "lowtide: this shell is behind the bottleneck; $LOWTIDE_HOST is outside, and 'exit' leaves");
                }
                Process process;
                try {
                    process = enclosure.start(UsersLocale.restore(new ProcessBuilder(program).inheritIO()));
                } catch (UncheckedIOException e) {
                    boolean absent = String.valueOf(e.getMessage()).matches("(?s).*error[=:] ?2\\b.*");
                    err.println("lowtide: cannot run '" + program.getFirst() + "': "
                            + (absent
                                    ? "there is no such program; give its name and each argument as separate words"
                                    : "it is not executable"));
                    return absent ? NOT_FOUND : NOT_EXECUTABLE;
                }
                Terminal.leaveKeysToChild();
                boolean timeIsUp =
                        LiveRun.await(layout, bottleneck, () -> !process.isAlive() || interruption.isRequested());
                boolean endedByItself = !process.isAlive();
                if (interruption.isRequested()) {
                    process.waitFor(GRACE_MILLIS, TimeUnit.MILLISECONDS);
                }
                enclosure.endProcesses();
                if (endedByItself) {
                    bottleneck.drain(MAX_DRAIN_NANOS + layout.scenario().get(Scenario.RTT));
                }
                // The sweeper misses a program that has moved to another namespace.
                if (!process.waitFor(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
                    process.destroyForcibly();
                }
                run.finish(bottleneck, outputs, err);
                return timeIsUp && !endedByItself ? 0 : process.waitFor();
            }
        }
    }

    private static String usersShell() {
        String shell = System.getenv("SHELL");
        return shell == null || shell.isBlank() ? "/bin/sh" : shell;
    }
}
