package dev.lowtide.report;

import dev.lowtide.output.ScenarioToml;
import dev.lowtide.output.Shell;
import dev.lowtide.result.RunResult;
import java.util.List;

/** The page of one run: the verdict, the plots, the findings, the figures, and how to run it again. */
public final class RunReport {
    /** Keeps the page small, however many flows a scenario spells out. */
    private static final int MAX_SOURCE_CHARS = 100_000;

    private RunReport() {}

    /** {@code command} is the words that ran it. */
    public static Page of(RunResult run, List<String> command) {
        RunSummary summary = new RunSummary(run);
        Page page = new Page(summary.title(), summary.verdict()).headlines(summary.headlines());
        page.note("Figures cover " + RunSummary.brief(run.fromNanos() / 1e9) + " s to "
                + RunSummary.brief(run.toNanos() / 1e9) + " s"
                + (run.fromNanos() > 0 ? "; the warm-up before that is shaded" : "")
                + ". Drag across a plot to zoom, and click a legend to hide a line.");
        ReEcnSections.addTo(page, run);
        new RunPlots(run).all().forEach(page::plot);
        page.findings(run.findings());
        RunTables.addTo(page, run);

        page.section("Run it again");
        String line = Shell.command(command);
        String scenario = ScenarioToml.of(run.scenario());
        if (line.length() <= MAX_SOURCE_CHARS) {
            page.code(line);
        }
        if (run.scenario().links().stream().anyMatch(link -> link.trace() != null)) {
            page.paragraph(
                    "A trace's name is relative to the scenario file: save that where the name leads to the trace."
                            + " The checksum makes sure that it is the same one.");
        }
        return scenario.length() <= MAX_SOURCE_CHARS
                ? page.foldedCode("The scenario as a file, with every default filled in", scenario)
                : page.paragraph(
                        "The scenario is too long for this page; --json prints it with every default filled in.");
    }
}
