package dev.lowtide.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class ShellTest {
    @Test
    void aShellReadsEveryWordBack() throws Exception {
        List<String> words = List.of(
                "plain",
                "",
                "a b",
                "it's",
                "$HOME",
                "`echo x`",
                "\"",
                "*",
                "~",
                "a\nb",
                "a;b",
                "#",
                "\\",
                "=x",
                "{a,b}");
        Process shell = new ProcessBuilder("sh", "-c", "printf '%s|' " + Shell.command(words)).start();
        assertThat(new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEqualTo(String.join("|", words) + "|");
    }
}
