package dev.lowtide.cli;

import dev.lowtide.capture.audit.Audit;
import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.Finding;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.PathComparison;
import dev.lowtide.output.InspectionJson;
import dev.lowtide.output.InspectionTable;
import dev.lowtide.output.Json;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.param.BadInputException;
import dev.lowtide.report.InspectionReport;
import dev.lowtide.report.Page;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lowtide inspect}. */
@Command(footer = "%nTo watch live traffic until Ctrl-C: tcpdump -i eth0 -s 160 -w - | lowtide inspect -")
final class InspectCommand implements Callable<Integer> {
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

    @Option(names = "--report", paramLabel = "FILE", description = "write a page with plots")
    private @Nullable Path reportPath;

    @Override
    public Integer call() throws IOException {
        boolean reEcn = isReEcn();
        if (top < 1) {
            throw new BadInputException("--top: " + top + " would show no flow; give 1 or more");
        }
        if (first.equals("-") && "-".equals(second)) {
            throw new BadInputException("only one capture can come from standard input; give the other as a file");
        }
        OutputFiles files = new OutputFiles(Stream.of(first, second)
                .filter(Objects::nonNull)
                .map(name -> Path.of(name.equals("-") ? "/dev/stdin" : name))
                .toList());
        OutputFile report = reportPath == null ? null : files.add("--report", reportPath);
        ResultOutputs.keepApart(json, files);
        PrintWriter err = command.commandLine().getErr();
        Outcome outcome = second == null ? inspect(reEcn, err) : compare(second, reEcn, err);
        PrintWriter out = files.onStandardOutput().isPresent()
                ? err
                : command.commandLine().getOut();
        if (json) {
            outcome.json().get().write(out);
        } else {
            out.print(outcome.table().get());
        }
        out.flush();
        if (report != null) {
            report.write(page -> page.write(outcome.page().get().toString()));
        }
        return 0;
    }

    private record Outcome(Supplier<Json> json, Supplier<String> table, Supplier<Page> page) {}

    private boolean isReEcn() {
        try {
            return Scenario.DOMAIN.kind().parse(domain) == Scenario.Domain.RE_ECN;
        } catch (BadInputException e) {
            throw e.at("--domain");
        }
    }

    private Outcome inspect(boolean reEcn, PrintWriter err) throws IOException {
        try (Interruption interruption = new Interruption();
                Progress progress = new Progress(err, "Reading");
                CaptureInput input = new CaptureInput(first, interruption, progress::update)) {
            Inspection capture = Audit.of(input.reader(), reEcn);
            warn(err, first, capture);
            return new Outcome(
                    () -> InspectionJson.of(capture),
                    () -> InspectionTable.of(capture, top),
                    () -> InspectionReport.of(CaptureInput.title(first), capture, top));
        }
    }

    private Outcome compare(String other, boolean reEcn, PrintWriter err) throws IOException {
        try (Interruption interruption = new Interruption();
                Progress progress = new Progress(err, "Reading");
                CaptureInput one = new CaptureInput(first, interruption, progress::update);
                CaptureInput two = new CaptureInput(other, interruption, share -> {})) {
            Comparison both = PathComparison.of(one.reader(), two.reader(), reEcn);
            warn(err, first, both.first());
            warn(err, other, both.second());
            String names = CaptureInput.title(first) + " and " + CaptureInput.title(other);
            return new Outcome(
                    () -> InspectionJson.of(both),
                    () -> InspectionTable.of(both, top),
                    () -> InspectionReport.of(names, both, top));
        }
    }

    private static void warn(PrintWriter err, String name, Inspection inspection) {
        inspection.findings().stream()
                .filter(finding -> WARNINGS.contains(finding.code()))
                .map(Finding::message)
                .forEach(message -> err.println("lowtide: warning: " + CaptureInput.title(name) + ": " + message));
    }
}
