package dev.lowtide.cli;

import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFile;
import dev.lowtide.config.ScenarioFlags;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** The argument by which a command names its scenario. */
final class ScenarioArgument {
    @Parameters(
            arity = "0..1",
            paramLabel = "SCENARIO",
            description = "a scenario file in TOML, or the name of an example")
    private @Nullable Path file;

    @Nullable
    Path file() {
        return file;
    }

    /** Reads the file, if one is named, and lays the command's flags over it. Warnings go to its error stream. */
    ScenarioDraft read(CommandLine command) {
        ScenarioDraft draft = new ScenarioDraft(warning -> command.getErr().println("lowtide: warning: " + warning));
        if (file != null) {
            ScenarioFile.read(file, draft);
        }
        ScenarioFlags.apply(command.getParseResult(), draft);
        return draft;
    }
}
