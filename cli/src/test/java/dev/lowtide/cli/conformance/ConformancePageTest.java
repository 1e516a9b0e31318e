package dev.lowtide.cli.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConformancePageTest {
    @TempDir
    Path project;

    @Test
    void thePageMatchesTheListsAndTheTags() throws IOException {
        Path root = Path.of("").toAbsolutePath().getParent();
        assertThat(root.resolve(ConformancePage.PAGE))
                .as("run scripts/conformance to rewrite the page")
                .content(StandardCharsets.UTF_8)
                .isEqualToNormalizingNewlines(new ConformancePage(root).markdown());
    }

    @Test
    void aRowShowsItsTestOrItsReasonOrThatItIsOpen() throws IOException {
        write(
                "# Spec\ns:1:a | MUST | first\ns:1:b | MUST | second | No such thing.\ns:1:c | SHOULD | third\n",
                "s:1:a");
        assertThat(new ConformancePage(project).markdown())
                .contains(
                        "| Spec | 1 | 1 | 1 |", "| first | [ATest](../core/src/test/java/ATest.java) works |",
                        "| second | Does not apply. No such thing. |", "| third | **open** |");
    }

    @Test
    void anUnknownIdFails() throws IOException {
        write("s:1:a | MUST | first\n", "s:9:z");
        assertThatThrownBy(() -> new ConformancePage(project)).hasMessageContainingAll("ATest.java", "s:9:z");
    }

    @Test
    void anIdListedTwiceFails() throws IOException {
        write("s:1:a | MUST | first\ns:1:a | MUST | second\n", "s:1:a");
        assertThatThrownBy(() -> new ConformancePage(project)).hasMessageContaining("s:1:a is listed twice");
    }

    private void write(String list, String id) throws IOException {
        Files.writeString(
                Files.createDirectories(project.resolve("docs/conformance")).resolve("spec.txt"), list);
        Files.writeString(
                Files.createDirectories(project.resolve("core/src/test/java")).resolve("ATest.java"),
                "class ATest {\n    @Tag(\"" + id + "\")\n    void works() {}\n}\n");
    }
}
