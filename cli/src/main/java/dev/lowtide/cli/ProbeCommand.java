package dev.lowtide.cli;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.linux.Scheduling;
import dev.lowtide.live.probe.Probe;
import dev.lowtide.live.probe.ProbeResult;
import dev.lowtide.output.ProbeOutput;
import dev.lowtide.packet.FlowKey;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code lowtide probe}. */
@Command(footer = "%nIt fills the path for 8 to 25 seconds. The exit status is 0 for any verdict.")
final class ProbeCommand implements Callable<Integer> {
    private static final int FLOWS = 3;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Mixin
    private final PeerFlags peerFlags = new PeerFlags();

    @Option(
            names = {"-R", "--reverse"},
            description = "test the bottleneck of the way from HOST, not of the way to it")
    private boolean reverse;

    @Option(
            names = "--rate",
            paramLabel = "RATE",
            description = "the most that each of the two flows sends (default: no cap)")
    private @Nullable String rate;

    @Option(names = "--json", description = "print one JSON document instead of text")
    private boolean json;

    @Override
    public Integer call() {
        int cap = StreamFlags.capKilobitsPerSecond(rate);
        InetSocketAddress peer = peerFlags.resolve();
        String name = PeerFlags.describe(peer);
        try (Interruption interruption = new Interruption();
                SocketDriver driver = SocketDriver.connect(peer, FLOWS)) {
            Scheduling.favourThisThread();
            command.commandLine().getErr().println("lowtide: probing " + name + ", for up to 25 seconds");
            IntFunction<FlowKey> flow = index -> driver.socket(index).flowTo(peer);
            Probe probe = new Probe(
                    new Probe.Config(flow.apply(0), flow.apply(1), flow.apply(2), reverse, cap), driver.nowNanos());
            driver.run(probe, Endpoint.NEVER, () -> probe.isOver() || interruption.isRequested());
            probe.stop(driver.nowNanos());
            driver.transmit(probe, driver.nowNanos());
            ProbeResult result = probe.result()
                    .orElseThrow(() -> probe.heardStranger()
                            ? new RunFailure(
                                    "what answers at " + name + " is not lowtide's responder; udp_prague cannot"
                                            + " answer a probe. Run 'lowtide serve' there, on another --port if need be")
                            : PeerFlags.noResponder(peer, driver.socket(0)));
            PrintWriter out = command.commandLine().getOut();
            if (json) {
                ProbeOutput.json(result, name).write(out);
            } else {
                out.print(ProbeOutput.text(result, name));
            }
            out.flush();
            return 0;
        }
    }
}
