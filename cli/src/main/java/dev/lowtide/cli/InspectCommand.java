package dev.lowtide.cli;

import dev.lowtide.capture.audit.Audit;
import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.Finding;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.PathComparison;
import dev.lowtide.output.InspectionJson;
import dev.lowtide.output.InspectionTable;
import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lowtide inspect}. */
@Command(
        name = "inspect",
        description =
                "Say what a capture shows about ECN and L4S. With two captures of the same traffic, also what the path between them did.",
        footer = "%nTo watch live traffic until Ctrl-C: tcpdump -i eth0 -s 160 -w - | lowtide inspect -")
final class InspectCommand implements Callable<Integer> {
    private static final String RE_ECN = "re-ecn";
    private static final List<String> DOMAINS = List.of("l4s", RE_ECN);
    private static final Set<String> WARNINGS = Set.of("capture_cut_off", "unknown_link_type");

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Parameters(index = "0", paramLabel = "CAPTURE", description = "pcap or pcapng, plain or gzip; - is standard input")
    private String first = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "SECOND",
            description = "the same traffic, captured elsewhere on its path")
    private @Nullable String second;

    @Option(names = "--domain", paramLabel = "NAME", description = "what ECT(1) means: l4s (the default) or re-ecn")
    private String domain = "l4s";

    @Option(
            names = "--top",
            paramLabel = "N",
            description = "how many of the largest flows the tables show (default 20)")
    private int top = 20;

    @Option(names = "--json", description = "print one JSON document instead of tables")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        if (!DOMAINS.contains(domain)) {
            throw BadInputException.unknown("domain", domain, DOMAINS).at("--domain");
        }
        if (top < 1) {
            throw new BadInputException("--top: " + top + " would show no flow; give 1 or more");
        }
        if (first.equals("-") && "-".equals(second)) {
            throw new BadInputException("only one capture can come from standard input; give the other as a file");
        }
        PrintWriter out = command.commandLine().getOut();
        PrintWriter err = command.commandLine().getErr();
        if (second == null) {
            Inspection inspection = inspect(err);
            if (json) {
                InspectionJson.of(inspection).write(out);
            } else {
                out.print(InspectionTable.of(inspection, top));
            }
            warn(err, first, inspection);
        } else {
            Comparison comparison = compare(second, err);
            if (json) {
                InspectionJson.of(comparison).write(out);
            } else {
                out.print(InspectionTable.of(comparison, top));
            }
            warn(err, first, comparison.first());
            warn(err, second, comparison.second());
        }
        return 0;
    }

    private Inspection inspect(PrintWriter err) throws IOException {
        try (Interruption interruption = new Interruption();
                Progress progress = new Progress(err, "Reading");
                CaptureInput input = new CaptureInput(first, interruption, progress::update)) {
            return Audit.of(input.reader(), domain.equals(RE_ECN));
        }
    }

    private Comparison compare(String other, PrintWriter err) throws IOException {
        try (Interruption interruption = new Interruption();
                Progress progress = new Progress(err, "Reading");
                CaptureInput one = new CaptureInput(first, interruption, progress::update);
                CaptureInput two = new CaptureInput(other, interruption, share -> {})) {
            return PathComparison.of(one.reader(), two.reader(), domain.equals(RE_ECN));
        }
    }

    private static void warn(PrintWriter err, String name, Inspection inspection) {
        inspection.findings().stream()
                .filter(finding -> WARNINGS.contains(finding.code()))
                .map(Finding::message)
                .forEach(message -> err.println("lowtide: warning: " + CaptureInput.title(name) + ": " + message));
    }
}
