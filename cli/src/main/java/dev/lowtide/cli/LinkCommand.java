package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.config.LiveFlags;
import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.live.linux.PacketSocket;
import dev.lowtide.param.BadInputException;
import java.util.concurrent.Callable;
import picocli.CommandLine.*;
import picocli.CommandLine.Model.CommandSpec;

/** {@code lowtide link}. */
@Command(
        footer =
                "%nThe link 'up' carries frames from A to B, and 'down' from B to A. Neither interface needs an address.",
        modelTransformer = LiveFlags.class)
final class LinkCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Parameters(index = "0", paramLabel = "A", description = "one interface")
    private String first = "";

    @Parameters(index = "1", paramLabel = "B", description = "the other")
    private String second = "";

    @Mixin
    private final ResultOutputs outputs = new ResultOutputs();

    @Mixin
    private final LiveRun run = new LiveRun();

    @Override
    public Integer call() {
        try (run;
                Interruption interruption = new Interruption()) {
            Layout layout = run.prepare(outputs, PcapWriter.Link.ETHERNET);
            try (PacketSocket near = new PacketSocket(first);
                    PacketSocket far = new PacketSocket(second)) {
                if (near.index() == far.index()) {
                    throw new BadInputException(first + " and " + second + " are the same interface; name two");
                }
                try (Bottleneck bottleneck = run.start(layout, near, far)) {
                    command.commandLine()
                            .getErr()
                            .println("lowtide: forwarding between " + first + " and " + second + "; Ctrl-C stops");
                    LiveRun.await(layout, bottleneck, interruption::isRequested);
                    run.finish(bottleneck, outputs, command.commandLine().getOut());
                }
            }
        }
        return 0;
    }
}
