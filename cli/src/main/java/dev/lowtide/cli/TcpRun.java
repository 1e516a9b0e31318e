package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.live.bridge.FrameTap;
import dev.lowtide.live.tcp.TcpOptions;
import dev.lowtide.live.tcp.TcpResult;
import dev.lowtide.live.tcp.TcpSession;
import dev.lowtide.live.tcp.TunHost;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.output.TcpSummary;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.tcp.FeedbackScheme;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code tcp listen} and {@code tcp connect} share, as a mixin. */
final class TcpRun {
    private static final Kind<Long> BUFFER = Kinds.bytes("4kB", "1024MB");
    private static final Kind<Long> MTU = Kinds.bytes("256", "65535");
    private static final Kind<Long> TIMEOUT = Kinds.time("1ms", "600s");
    private static final Kind<Scenario.Domain> DOMAIN = Scenario.DOMAIN.kind();

    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Option(
            names = "--tun",
            required = true,
            paramLabel = "NAME",
            description = "the TUN interface; if there is none, it is made, and ADDR is routed to it")
    private String tun = "";

    @Option(
            names = "--address",
            required = true,
            paramLabel = "ADDR",
            description = "this end's IPv4 or IPv6 address, which no interface may have")
    private String addressText = "";

    @Option(
            names = "--kernel-address",
            paramLabel = "ADDR",
            description = "an address to give the kernel's side of the interface")
    private @Nullable String kernelAddressText;

    @Option(
            names = {"--flow", "--cc"},
            paramLabel = "FLOW",
            description = "the congestion control and its parameters, such as cubic,ecn=off (default: prague)")
    private String flowText = "prague";

    @Option(
            names = "--domain",
            paramLabel = "l4s|re-ecn",
            description = "what ECT(1) means; re-ecn is short for feedback=re-ecn (default: as the flow asks)")
    private @Nullable String domainText;

    @Option(
            names = "--buffer",
            paramLabel = "SIZE",
            description = "the send and the receive buffer, rounded up to a power of two (default: 16MB)")
    private String bufferText = "16MB";

    @Option(names = "--mtu", paramLabel = "BYTES", description = "the path's MTU, if it is below the interface's")
    private String mtuText = "65535";

    @Option(names = "--timeout", paramLabel = "TIME", description = "how long a handshake may take (default: 3.5s)")
    private String timeoutText = "3.5s";

    @Option(names = "--summary", paramLabel = "FILE", description = "write the results as JSON")
    private @Nullable Path summaryPath;

    @Mixin
    private final CaptureOutput captureOutput = new CaptureOutput();

    private @Nullable UncheckedIOException captureFailure;

    static <T> T read(String place, String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (BadInputException e) {
            throw e.at(place);
        }
    }

    /** Connects to the peer, or listens if there is none. */
    int run(@Nullable String peerText, int port) throws IOException {
        Address address = read("--address", addressText, TcpRun::hostAddress);
        Address kernelAddress = kernelAddressText == null
                ? null
                : read("--kernel-address", kernelAddressText, text -> beside(address, hostAddress(text)));
        Address peer = peerText == null ? null : read("HOST", peerText, text -> beside(address, Address.parse(text)));
        TcpOptions options = new TcpOptions(
                read("--flow", flowText, this::flow),
                read("--buffer", bufferText, BUFFER::parse).intValue(),
                read("--mtu", mtuText, MTU::parse).intValue(),
                read("--timeout", timeoutText, TIMEOUT::parse));
        OutputFiles files = new OutputFiles(List.of());
        OutputFile summary = summaryPath == null ? null : files.add("--summary", summaryPath);
        PrintWriter err = command.commandLine().getErr();
        try (Interruption interruption = new Interruption();
                CaptureOutput.Capture capture = openCapture(files);
                TunHost host = new TunHost(tun, address, kernelAddress, capture == null ? null : tap(capture))) {
            TcpSession session = peer == null
                    ? TcpSession.listen(host, port, options)
                    : TcpSession.connect(host, peer, port, options);
            if (peer == null) {
                err.println("lowtide: listening on " + TcpSummary.end(address, port) + ", behind " + host.name());
            }
            TcpResult result = session.run(
                    new FileInputStream(FileDescriptor.in),
                    new FileOutputStream(FileDescriptor.out),
                    interruption::isRequested);
            if (summary != null) {
                summary.write(TcpSummary.json(result, options.flow())::write);
            }
            if (captureFailure != null) {
                throw captureFailure;
            }
            if (capture != null) {
                capture.commit();
            }
            return conclude(result, host, err);
        }
    }

    private CaptureOutput.@Nullable Capture openCapture(OutputFiles files) {
        CaptureOutput.Capture capture = captureOutput.open(files, false, PcapWriter.Link.RAW_IP);
        files.onStandardOutput().ifPresent(file -> {
            if (capture != null) {
                capture.close();
            }
            throw new BadInputException("standard output carries the connection's data; write this to a file")
                    .at(file.toString());
        });
        return capture;
    }

    /** A full disk ends the capture, but not the connection. */
    private FrameTap tap(CaptureOutput.Capture capture) {
        return (epochNanos, bytes, at, length) -> {
            try {
                if (captureFailure == null) {
                    capture.write(epochNanos, bytes, at, length);
                }
            } catch (UncheckedIOException e) {
                captureFailure = e;
            }
        };
    }

    private int conclude(TcpResult result, TunHost host, PrintWriter err) {
        FlowKey key = result.key();
        if (key == null) {
            return 1;
        }
        String peer = TcpSummary.end(key.destination(), key.destinationPort());
        boolean opened = result.transport().feedback() != null;
        String figures = TcpSummary.text(result);
        String complaint = switch (result.failure()) {
            case null -> null;
            case REFUSED -> peer + " refused the connection; start a listener there first";
            case RESET -> peer + " reset the connection; " + figures;
            case ABORTED -> "interrupted" + (opened ? "; " + figures : "");
            case TIMED_OUT ->
                opened
                        ? peer + " stopped answering; " + figures
                        : "no answer from " + peer + " in " + timeoutText + ". Check that " + host.address()
                                + " is routed to " + host.name()
                                + " and, for a peer on another machine, that this one forwards; --timeout waits longer";
        };
        if (complaint != null) {
            throw new RunFailure(complaint);
        }
        err.println("lowtide: " + figures);
        return 0;
    }

    private FlowSpec flow(String line) {
        Scenario.Domain domain = domainText == null ? null : read("--domain", domainText, DOMAIN::parse);
        boolean implied = domain == Scenario.Domain.RE_ECN && !line.matches(".*\\b(feedback|ecn)\\b.*");
        FlowSpec flow = TcpOptions.parseFlow(implied ? line + ",feedback=re-ecn" : line);
        if (domain == Scenario.Domain.L4S
                ? flow.isReEcn()
                : domain != null && flow.get(FlowSpec.FEEDBACK) == FeedbackScheme.ACCECN) {
            throw new BadInputException("re-ECN and L4S give ECT(1) different meanings, and this feedback is not that"
                    + " of --domain " + domainText + "; leave one of them out");
        }
        return flow;
    }

    /** A prefix length, as in a line copied from ip(8), does no harm. */
    private static Address hostAddress(String text) {
        Address address = Address.parse(text.replaceFirst("/\\d{1,3}$", ""));
        if (!TunHost.isUnicast(address)) {
            throw new BadInputException(address + " is no address for a host; use one like 192.0.2.2 or 2001:db8::2");
        }
        return address;
    }

    private static Address beside(Address ours, Address other) {
        if (other.isIpv4() != ours.isIpv4()) {
            throw new BadInputException(other + " and --address " + ours + " must both be IPv4, or both IPv6");
        }
        if (other.equals(ours) || !TunHost.isUnicast(other)) {
            throw new BadInputException(other + " cannot be reached across the interface; give another host's address,"
                    + " or one of the kernel's that is not loopback");
        }
        return other;
    }
}
