package dev.lowtide.cli;

import dev.lowtide.output.Json;
import dev.lowtide.report.SweepReport;
import dev.lowtide.sweep.Grid;
import dev.lowtide.sweep.Manifest;
import dev.lowtide.sweep.Outcome;
import dev.lowtide.sweep.Results;
import dev.lowtide.sweep.Slurm;
import dev.lowtide.sweep.Summary;
import dev.lowtide.sweep.SweepFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;

/** How {@code lowtide sweep} ends: it writes the merged files, prints the comparison, and gives the exit status. */
final class SweepOutput {
    private static final int MAX_ROWS = 100;

    private final PrintWriter out;
    private final PrintWriter err;
    private final boolean json;
    private final List<String> show;

    SweepOutput(CommandLine command, boolean json, List<String> show) {
        out = command.getOut();
        err = command.getErr();
        this.json = json;
        this.show = show;
    }

    PrintWriter err() {
        return err;
    }

    int merge(SweepFolder folder) throws IOException {
        Results results = write(folder);
        int runs = results.grid().runs();
        long failed = results.count(Outcome.Failed.class);
        long missing = results.count(Outcome.Missing.class);
        if (failed + missing > 0) {

            throw new RunFailure("of " + runs + " runs, " + failed + " failed and " + missing + " are missing; "
                    + SweepFolder.RESULTS + " says which"
                    + logsOf(folder)
                    + ". The sweep's command tries them again");
        }
        return 0;
    }

    /** A shard answers only for its own runs. */
    int endShard(SweepFolder folder, String shard, int failed) throws IOException {
        if (folder.isAttempted()) {
            write(folder);
        } else {
            tell(
                    folder,
                    new Json().put("shard", shard).put("failed", failed),
                    "Shard " + shard + " has ended. The last shard to end in " + folder.path()
                            + " writes the results.");
        }
        if (failed > 0) {
            throw new RunFailure(failed + " of this shard's runs failed; the same command tries them again");
        }
        return 0;
    }

    /** Says where a sweep that is not over yet stands. */
    void tell(SweepFolder folder, Json details, String sentence) {
        if (json) {
            head(folder, false).put("progress", details).write(out);
        } else {
            out.println(sentence);
        }
    }

    private Results write(SweepFolder folder) throws IOException {
        Results results = new Results(folder);
        if (results.count(Outcome.Missing.class) == results.grid().runs()) {
            throw new RunFailure("there are no runs to merge in " + folder.path() + logsOf(folder)
                    + ". The sweep's command does them");
        }
        List<String> asked = (show.isEmpty() ? folder.manifest().show() : show)
                .stream().map(results::spelling).toList();
        List<String> shown = results.shown(asked);
        folder.file(SweepFolder.REPORT)
                .write(page -> page.write(SweepReport.of(results, shown).toString()));
        folder.file(SweepFolder.RESULTS).write(results::writeCsv);
        if (results.count(Outcome.Missing.class) == 0) {
            folder.tidy();
        }
        asked.stream()
                .filter(figure -> !shown.contains(figure))
                .forEach(figure -> err.println("lowtide: warning: no run has a figure '" + figure
                        + "' to show; see the columns of " + SweepFolder.RESULTS));
        if (json) {
            head(folder, true)
                    .put("failed", results.count(Outcome.Failed.class))
                    .put("missing", results.count(Outcome.Missing.class))
                    .put("combinations", Summary.combinations(results))
                    .write(out);
        } else {
            print(results, shown, folder.path());
        }
        out.flush();
        return results;
    }

    private void print(Results results, List<String> shown, Path folder) {
        Grid grid = results.grid();
        out.print(Summary.table(results, shown, MAX_ROWS));
        out.println();
        if (grid.cells() > MAX_ROWS) {
            out.println("These are the first " + MAX_ROWS + " of " + grid.cells() + " combinations.");
        }
        if (grid.repeat() > 1) {
            out.println("Means of " + grid.repeat() + " repeats, with 95% confidence intervals.");
        }
        out.println(
                "Wrote " + folder.resolve(SweepFolder.RESULTS) + " and " + folder.resolve(SweepFolder.REPORT) + ".");
    }

    private static String logsOf(SweepFolder folder) {
        Path logs = folder.path().resolve(Slurm.FOLDER);
        return Files.isDirectory(logs) ? "; Slurm's logs are in " + logs : "";
    }

    private static Json head(SweepFolder folder, boolean merged) {
        return new Json()
                .put("format", Manifest.FORMAT)
                .put("out", folder.path().toString())
                .put("merged", merged)
                .put("runs", folder.manifest().grid().runs());
    }
}
