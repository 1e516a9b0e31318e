package dev.lowtide.cli;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.Scheduling;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.output.StreamOutput;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.Responder;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code lowtide serve}. */
@Command(
        footer = "%n--rate caps every stream that it sends. The other stream flags are for udp_prague's clients; "
                + "'lowtide send' brings its own.")
final class ServeCommand implements Callable<Integer> {
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final int STEPS_PER_SECOND = 10;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description = "listen here; may be repeated; :: is every address, 0.0.0.0 all of IPv4 (default: loopback)")
    private List<String> addresses = new ArrayList<>();

    @Option(
            names = {"-p", "--port"},
            paramLabel = "PORT",
            description = "the UDP port; 0 takes a free one (default: 8080)")
    private String port = PeerFlags.DEFAULT_PORT;

    @Option(
            names = {"-t", "--duration"},
            paramLabel = "TIME",
            description = "stop after this time (default: no limit)")
    private @Nullable String duration;

    @Mixin
    private final StreamFlags streamFlags = new StreamFlags();

    @Option(
            names = "--json",
            description = "print the latest streams as JSON at the end; the lines go to standard error")
    private boolean json;

    @Override
    public Integer call() {
        long endNanos =
                duration == null ? Endpoint.NEVER : StreamFlags.read("--duration", StreamFlags.DURATION, duration);
        Responder.Config config =
                new Responder.Config(streamFlags.request(Request.Control.PRAGUE, Request.ENDLESS, true), true);
        PrintWriter out = command.commandLine().getOut();
        PrintWriter err = command.commandLine().getErr();
        SecureRandom secrets = new SecureRandom();
        // Seeding takes a while, which the first client should not wait for.
        secrets.nextBytes(new byte[Integer.BYTES]);
        List<UdpSocket> sockets = listen();
        try (Interruption interruption = new Interruption();
                SocketDriver driver = new SocketDriver(sockets);
                LinePrinter lines = new LinePrinter(json ? err : out)) {
            Scheduling.favourThisThread();
            ClientLog log = new ClientLog(lines, driver::nowNanos);
            Responder responder = new Responder(config, secrets::nextInt, log);
            err.println("lowtide: listening on UDP "
                    + sockets.stream()
                            .map(socket -> UdpSocket.describe(socket.address(), socket.port()))
                            .collect(Collectors.joining(" and "))
                    + (addresses.isEmpty() ? "; for other hosts, add --bind ADDRESS" : ""));
            err.flush();
            for (long step = 1; driver.nowNanos() < endNanos && !interruption.isRequested(); step++) {
                driver.run(responder, Math.min(endNanos, step * (SECOND_NANOS / STEPS_PER_SECOND)), () -> false);
                if (step % STEPS_PER_SECOND == 0) {
                    log.printInterval();
                }
            }
            Collection<StreamOutput.Flow> flows = log.finish();
            if (json) {
                StreamOutput.json(flows, List.of()).write(out);
            }
            return 0;
        }
    }

    private List<UdpSocket> listen() {
        int number = StreamFlags.read("--port", Kinds.integer(0, 65_535), port).intValue();
        List<InetAddress> places = (addresses.isEmpty() ? List.of("127.0.0.1", "::1") : addresses)
                .stream()
                        .flatMap(name -> PeerFlags.lookUp("--bind", name).stream())
                        .distinct()
                        .toList();
        List<UdpSocket> sockets = new ArrayList<>();
        for (InetAddress place : places) {
            try {
                sockets.add(UdpSocket.bind(new InetSocketAddress(place, number)));
                number = sockets.getLast().port();
            } catch (LinuxException e) {
                boolean absent = e.errno() == Errno.EADDRNOTAVAIL || e.errno() == Errno.EAFNOSUPPORT;
                if (absent && addresses.isEmpty() && !sockets.isEmpty()) {
                    continue; // The host has no IPv6.
                }
                sockets.forEach(UdpSocket::close);
                throw absent || e.errno() == Errno.EINVAL
                        ? new BadInputException(
                                "--bind: " + e.getMessage() + " Give an address that 'ip address' shows.")
                        : new RunFailure(e.getMessage() + " Choose another port with --port.");
            }
        }
        return sockets;
    }
}
