package dev.lowtide.output;

import dev.lowtide.param.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** All that one command will write, so that no output takes the place of an input or of another output. */
public final class OutputFiles {
    private final List<Path> inputs;
    private final List<OutputFile> outputs = new ArrayList<>();

    public OutputFiles(Collection<Path> inputs) {
        this.inputs = List.copyOf(inputs);
    }

    /** Checks one more output; {@code flag} is what messages call it. */
    public OutputFile add(String flag, Path path) {
        OutputFile file = OutputFile.checked(flag, path);
        for (Path input : inputs) {
            if (file.overwrites(input)) {
                throw new BadInputException("that would overwrite the input " + input + "; choose another path")
                        .at(file.toString());
            }
        }
        for (OutputFile other : outputs) {
            if (file.collidesWith(other)) {
                throw new BadInputException("that is the same file as " + other + "; give each its own")
                        .at(file.toString());
            }
        }
        outputs.add(file);
        return file;
    }

    /** The output that takes standard output, if one does. */
    public Optional<OutputFile> onStandardOutput() {
        return outputs.stream().filter(OutputFile::isStandardOutput).findFirst();
    }
}
