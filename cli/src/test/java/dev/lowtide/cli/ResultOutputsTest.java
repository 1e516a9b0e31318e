package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ResultOutputsTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int lowtide(Object... args) {
        return Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(args).map(String::valueOf).toArray(String[]::new));
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anUnwritablePathFailsBeforeARunOfAThousandHours() throws IOException {
        Path old = Files.writeString(folder.resolve("old.html"), "old");
        assertThat(lowtide("sim", "--duration", "1000h", "--report", old, "--csv", folder.resolve("no/such.csv")))
                .isEqualTo(2);
        assertThat(err.toString()).contains("--csv", "no folder").hasLineCount(1);
        assertThat(old).hasContent("old");
    }

    @Test
    void neitherTheScenarioNorItsTraceIsOverwritten() throws IOException {
        Path trace = Files.writeString(folder.resolve("t.trace"), "1\n2\n");
        Path scenario = Files.writeString(folder.resolve("s.toml"), "duration = '1s'\n[[link]]\ntrace = 't.trace'\n");
        assertThat(lowtide("sim", scenario, "--report", scenario)).isEqualTo(2);
        assertThat(lowtide("sim", scenario, "--csv", trace)).isEqualTo(2);
        assertThat(trace).hasContent("1\n2\n");
    }

    @Test
    void aFlowNamedLikeAFormulaStartsNoCell() throws IOException {
        Path csv = folder.resolve("a.csv");
        assertThat(lowtide("sim", "--duration", "1s", "--flow", "cubic,name=\"=1+1\"", "--csv", csv))
                .isZero();
        assertThat(Files.readAllLines(csv).getFirst()).startsWith("time_s,").contains("flow.=1+1.goodput_mbps");
        assertThat(Files.readAllLines(csv).getLast()).startsWith("1,100,");
    }

    @Test
    void theReportGivesTheCommandAndDoesNotDependOnItsOwnName() throws IOException {
        lowtide("sim", "--duration", "1s", "--report", folder.resolve("a"), "--aqm", "pie target 5ms");
        lowtide("sim", "--duration", "1s", "--aqm", "pie target 5ms", "--json", "--report=" + folder.resolve("b"));
        assertThat(folder.resolve("a"))
                .hasSameBinaryContentAs(folder.resolve("b"))
                .content(StandardCharsets.UTF_8)
                .contains("<pre>lowtide sim --duration 1s --aqm &#39;pie target 5ms&#39;</pre>");
    }
}
