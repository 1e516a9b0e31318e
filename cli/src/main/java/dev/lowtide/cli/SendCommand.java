package dev.lowtide.cli;

import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.datagram.StreamRun;
import dev.lowtide.live.linux.Scheduling;
import dev.lowtide.output.StreamOutput;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.result.Finding;
import dev.lowtide.udp.Request;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code lowtide send}. */
@Command
final class SendCommand implements Callable<Integer> {
    private static final long SECOND_NANOS = 1_000_000_000;

    private enum Control {
        PRAGUE,
        CUBIC
    }

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Mixin
    private final PeerFlags peerFlags = new PeerFlags();

    @Option(
            names = {"-t", "--duration"},
            paramLabel = "TIME",
            description = "how long to send (default: 10s)")
    private String duration = "10s";

    @Option(names = "--warmup", paramLabel = "TIME", description = "the time left out of the totals (default: none)")
    private String warmup = "0s";

    @Option(
            names = {"-R", "--reverse"},
            description = "the responder sends, and this end receives")
    private boolean reverse;

    @Option(names = "--cc", paramLabel = "NAME", description = "prague (the default), or cubic with ECT(0) to compare")
    private String cc = "prague";

    @Mixin
    private final StreamFlags streamFlags = new StreamFlags();

    @Option(names = "--json", description = "print one JSON document; the lines go to standard error")
    private boolean json;

    @Override
    public Integer call() {
        long durationNanos = StreamFlags.read("--duration", StreamFlags.DURATION, duration);
        long warmupNanos = StreamFlags.read("--warmup", Kinds.time("0s", "500h"), warmup);
        if (warmupNanos >= durationNanos) {
            throw new BadInputException(
                    "--warmup: " + warmup + " leaves nothing to measure; make it less than --duration");
        }
        Kind<Control> controls = Kinds.choice(Control.class);
        Control control = StreamFlags.read("--cc", controls, cc);
        Request request = streamFlags.request(
                Request.Control.valueOf(control.name()), (int) (durationNanos / 1_000_000), reverse);
        InetSocketAddress peer = peerFlags.resolve();
        PrintWriter out = command.commandLine().getOut();
        try (Interruption interruption = new Interruption();
                SocketDriver driver = SocketDriver.connect(peer, 1);
                LinePrinter lines = new LinePrinter(json ? command.commandLine().getErr() : out)) {
            Scheduling.favourThisThread();
            StreamRun run = new StreamRun(driver, peer, request, reverse);
            if (!run.awaitAnswer(interruption::isRequested)) {
                if (interruption.isRequested()) {
                    return 1;
                }
                throw PeerFlags.noResponder(peer, driver.socket(0));
            }
            String name = (reverse ? "from " : "to ") + PeerFlags.describe(peer);
            lines.print(() -> StreamOutput.heading(name));
            run.measure(
                    warmupNanos,
                    SECOND_NANOS,
                    figures -> lines.print(() -> StreamOutput.line(figures, "")),
                    interruption::isRequested);
            StreamOutput.Flow flow =
                    new StreamOutput.Flow(name, controls.format(control), !reverse, run.total(), run.rtt());
            List<Finding> findings = run.findings();
            lines.print(() -> StreamOutput.totalLine(flow, "in all"));
            findings.forEach(finding -> lines.print(finding::message));
            if (json) {
                StreamOutput.json(List.of(flow), findings).write(out);
            }
            return run.fellSilent() ? 1 : 0;
        }
    }
}
