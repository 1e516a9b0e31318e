package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The text that a command's SCENARIO argument stands for: a file, or else a built-in example.
 *
 * @param name what messages call it
 * @param folder what file names in it are relative to
 * @param file null for an example
 */
public record ScenarioSource(
        String text, String name, Path folder, @Nullable Path file) {
    private static final int MAX_MEGABYTES = 16;

    /** A file comes before an example of the same name; a folder, such as a sweep's results, does not. */
    public static ScenarioSource of(Path argument, Consumer<String> warnings) {
        String name = argument.toString();
        boolean absent = !Files.exists(argument);
        if ((absent || Files.isDirectory(argument)) && Examples.find(name).isPresent()) {
            return new ScenarioSource(Examples.text(name), "example " + name, Path.of(""), null);
        }
        if (absent && name.matches("[\\w-]+")) {
            String unknown = String.valueOf(
                    BadInputException.unknown("example", name, Examples.names()).getMessage());
            throw new BadInputException(name + ": no such file, and " + unknown
                    + (unknown.contains("did you mean")
                            ? ""
                            : ". If it belongs to a flag, quote the whole value, as in --rate '50 Mbit'"));
        }
        return new ScenarioSource(
                TextFile.read(argument, MAX_MEGABYTES, warnings),
                name,
                Objects.requireNonNullElse(argument.getParent(), Path.of("")),
                argument);
    }

    /** Reads the scenario into an empty draft. A {@code [sweep]} table is left to the sweep. */
    public void readInto(ScenarioDraft draft) {
        if (file != null) {
            draft.files.add(file);
        }
        ScenarioFile.read(text, name, folder, draft);
    }
}
