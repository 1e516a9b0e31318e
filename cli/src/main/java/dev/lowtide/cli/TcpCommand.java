package dev.lowtide.cli;

import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code lowtide tcp}. */
@Command(subcommands = {TcpCommand.Listen.class, TcpCommand.Connect.class})
final class TcpCommand {
    private static final Kind<Long> PORT = Kinds.integer(1, 65_535);
    private static final String FOOTER = "%nThe end of standard input closes the outgoing stream, and the command ends"
            + " when both streams have.%nTo only receive, add </dev/null.";

    @Command(name = "listen", description = "Take one connection.", footer = FOOTER)
    static final class Listen implements Callable<Integer> {
        @Parameters(paramLabel = "PORT", description = "the port to listen on")
        private String port = "";

        @Mixin
        private final TcpRun run = new TcpRun();

        @Override
        public Integer call() throws IOException {
            return run.run(null, TcpRun.read("PORT", port, PORT::parse).intValue());
        }
    }

    @Command(name = "connect", description = "Open one connection.", footer = FOOTER)
    static final class Connect implements Callable<Integer> {
        @Parameters(index = "0", paramLabel = "HOST", description = "the peer's IPv4 or IPv6 address")
        private String host = "";

        @Parameters(index = "1", paramLabel = "PORT", description = "the peer's port")
        private String port = "";

        @Mixin
        private final TcpRun run = new TcpRun();

        @Override
        public Integer call() throws IOException {
            return run.run(host, TcpRun.read("PORT", port, PORT::parse).intValue());
        }
    }
}
