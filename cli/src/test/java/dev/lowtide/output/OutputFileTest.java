package dev.lowtide.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFileTest {
    @TempDir
    Path folder;

    @Test
    void aFailedWriteLeavesTheOldFileAndNothingElse() throws IOException {
        Path path = Files.writeString(folder.resolve("a"), "old");
        assertThatThrownBy(() -> OutputFile.checked("--csv", path).write(out -> {
                    out.write("new".repeat(100_000));
                    throw new IOException("No space left on device");
                }))
                .hasMessageContainingAll("--csv", "No space left");
        assertThat(path).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("a");
    }

    @Test
    void aLinkStaysALinkAndPermissionsStay() throws IOException {
        Path real = Files.writeString(folder.resolve("real"), "old");
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("real"));
        OutputFile.checked("--csv", link).write(out -> out.write("new"));
        assertThat(link).isSymbolicLink();
        assertThat(real).hasContent("new");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-r-----");
    }

    @Test
    void aPipeIsWrittenAndNotReplaced() throws Exception {
        Path pipe = folder.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        OutputFile file = OutputFile.checked("--csv", pipe);
        Process reader = new ProcessBuilder("cat", pipe.toString()).start();
        try {
            CompletableFuture.runAsync(() -> file.write(out -> out.write("rows")))
                    .get(60, TimeUnit.SECONDS);
            assertThat(Files.isRegularFile(pipe)).isFalse();
            assertThat(reader.getInputStream()).hasContent("rows");
        } finally {
            reader.destroy();
        }
    }

    @Test
    void refusesWhatCannotBeWritten() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "");
        Path loop = Files.createSymbolicLink(folder.resolve("loop"), Path.of("loop"));
        for (Path path : List.of(
                folder,
                folder.resolve("no/such"),
                file.resolve("below"),
                loop,
                folder.resolve("n".repeat(300)),
                Path.of(""))) {
            assertThatThrownBy(() -> OutputFile.checked("--csv", path))
                    .as("%s", path)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageStartingWith("--csv");
        }
    }

    @Test
    void refusesToOverwriteAnInputOrAnotherOutputByAnyName() throws IOException {
        Path input = Files.writeString(folder.resolve("in"), "x");
        Path alias = Files.createSymbolicLink(folder.resolve("alias"), input);
        OutputFiles files = new OutputFiles(List.of(input));
        assertThatThrownBy(() -> files.add("--csv", alias)).hasMessageContaining("overwrite the input");
        files.add("--csv", folder.resolve("out"));
        assertThatThrownBy(() -> files.add("--report", folder.resolve("./out")))
                .hasMessageContaining("same file as --csv");
    }
}
