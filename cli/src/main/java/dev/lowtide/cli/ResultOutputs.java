package dev.lowtide.cli;

import dev.lowtide.output.Json;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.output.ResultJson;
import dev.lowtide.output.ResultTable;
import dev.lowtide.output.SeriesCsv;
import dev.lowtide.param.BadInputException;
import dev.lowtide.report.RunReport;
import dev.lowtide.result.RunResult;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * {@code --json}, {@code --report} and {@code --csv}, as a mixin for any command that ends with a {@link RunResult}.
 * Call {@link #check} before the run and {@link #deliver} after it.
 */
final class ResultOutputs {
    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Option(names = "--json", description = "print one JSON document instead of tables")
    private boolean json;

    @Option(names = "--report", paramLabel = "FILE", description = "write a page of plots and figures, in HTML")
    private @Nullable Path reportPath;

    @Option(names = "--csv", paramLabel = "FILE", description = "write the time series")
    private @Nullable Path csvPath;

    private @Nullable OutputFile report;
    private @Nullable OutputFile csv;
    private OutputFiles files = new OutputFiles(List.of());

    /**
     * Refuses paths that cannot or must not be written.
     *
     * @param inputs the files that the command reads
     * @return where the command adds its other outputs, such as {@code --pcap}
     */
    OutputFiles check(Collection<Path> inputs) {
        files = new OutputFiles(inputs);
        report = reportPath == null ? null : files.add("--report", reportPath);
        csv = csvPath == null ? null : files.add("--csv", csvPath);
        keepApart(json, files);
        return files;
    }

    /** Refuses a file on standard output beside {@code --json}. */
    static void keepApart(boolean json, OutputFiles files) {
        files.onStandardOutput().filter(file -> json).ifPresent(file -> {
            throw new BadInputException("--json already takes standard output; write this to a file")
                    .at(file.toString());
        });
    }

    boolean isJson() {
        return json;
    }

    /** Prints the tables or the JSON, and writes the files. The tables make way for a file on standard output. */
    void deliver(RunResult run) {
        deliver(run, UnaryOperator.identity(), "");
    }

    /** The same, for a command that has more to say. */
    void deliver(RunResult run, UnaryOperator<Json> moreJson, String moreText) {
        PrintWriter out = files.onStandardOutput().isPresent()
                ? command.commandLine().getErr()
                : command.commandLine().getOut();
        if (json) {
            moreJson.apply(ResultJson.of(run)).write(out);
        } else {
            out.print(ResultTable.of(run) + moreText);
        }
        out.flush();
        writeFiles(run);
    }

    /** Writes the files alone, for a command whose standard output is someone else's. */
    void writeFiles(RunResult run) {
        if (report != null) {
            report.write(
                    out -> out.write(RunReport.of(run, TypedCommand.of(command)).toString()));
        }
        if (csv != null) {
            csv.write(out -> SeriesCsv.write(run.series(), out));
        }
    }
}
