package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFile;
import dev.lowtide.output.ScenarioToml;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary variations of a file give the result of the clean one. */
class InputAsWrittenTest {
    private static final String SCENARIO = """
        duration = "500ms"
        [[link]]
        name = "accès"
        trace = "t.down"
        aqm = "pie target 5ms"
        [[flow]]
        cc = "cubic"
        ecn = "off"
        """;
    private static final String TRACE = "1\n1\n3\n7\n";

    @TempDir
    Path folder;

    /** The trace lies beside the scenario, which is not where the command runs. */
    private String run(byte[] scenario, byte[] trace) throws IOException {
        Files.write(folder.resolve("t.down"), trace);
        return Outcome.of("sim", Files.write(folder.resolve("my scenario.toml"), scenario), "--json")
                .text();
    }

    private String clean() throws IOException {
        return run(SCENARIO.getBytes(StandardCharsets.UTF_8), TRACE.getBytes(StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-16BE, false",
        "UTF-32LE, true",
        "UTF-32BE, true",
        "UTF-32LE, false",
        "UTF-32BE, false",
        "windows-1252, false"
    })
    void anyEncodingWithWindowsLineEnds(Charset charset, boolean marked) throws IOException {
        String mark = marked ? "\ufeff" : "";
        assertThat(run(
                        (mark + SCENARIO.replace("\n", "\r\n")).getBytes(charset),
                        (mark + TRACE.replace("\n", "\r\n")).getBytes(charset)))
                .isEqualTo(clean());
    }

    @Test
    void commentsBlankLinesAndLetterCase() throws IOException {
        String scenario = """
            # A test

              DURATION = '0.5 S'   # short
            [[Link]]
            Name = "accès"
            Trace = "t.down"
            AQM = "PIE Target=5MS"

            [flow]
            CC = "Cubic"
            ECN = false""";
        assertThat(run(
                        scenario.getBytes(StandardCharsets.UTF_8),
                        "# ms\r1 \r\r\t1\r3 # late\r7".getBytes(StandardCharsets.UTF_8)))
                .isEqualTo(clean());
    }

    @Test
    void noBreakSpacesAndAccentsApart() throws IOException {
        String pasted = Normalizer.normalize(SCENARIO, Normalizer.Form.NFD).replace(" = ", "\u00a0=\u00a0");
        assertThat(run(pasted.getBytes(StandardCharsets.UTF_8), TRACE.getBytes(StandardCharsets.UTF_8)))
                .isEqualTo(clean());
    }

    /** The checksum is the start of what {@code printf '\0\0\0\1\0\0\0\1\0\0\0\3\0\0\0\7' | sha256sum} prints. */
    @Test
    void aSavedScenarioRunsAgainOnlyWithItsOwnTrace() throws IOException {
        String first = clean();
        ScenarioDraft draft = new ScenarioDraft(warning -> {});
        ScenarioFile.read(folder.resolve("my scenario.toml"), draft);
        Path saved = Files.writeString(folder.resolve("saved.toml"), ScenarioToml.of(draft.resolve()));
        assertThat(saved).content(StandardCharsets.UTF_8).contains("trace_checksum = \"d9f2c431ae8963ae\"");
        assertThat(Outcome.of("sim", saved, "--json").text()).isEqualTo(first);

        Path other = Files.writeString(folder.resolve("t.down"), "1\n");
        Outcome.of("sim", saved).isRefusedWith("saved.toml", "not the one expected");
        assertThat(Outcome.of("sim", saved, "--trace", other).text()).contains("12 Mbit/s");
        assertThat(Outcome.of("sim", saved, "--rate", "5Mbit").text()).contains(": 5 Mbit/s");
    }

    /** Turkish changes the case of i, German has a decimal comma, and Egyptian Arabic its own digits. */
    @ParameterizedTest
    @ValueSource(strings = {"tr-TR", "de-DE", "ar-EG"})
    void anyLocale(String tag) {
        String line =
                "sim --duration 1.5s --rate 2.5MBIT --aqm 'PIE LIMIT 50' --flow CUBIC --flow UDP,RATE=3MBIT,SIZE=1MIB";
        List<String> lines = List.of(line, line + " --json");
        List<String> expected =
                lines.stream().map(each -> Outcome.ofLine(each).text()).toList();
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag(tag));
        try {
            assertThat(lines.stream().map(each -> Outcome.ofLine(each).text())).isEqualTo(expected);
        } finally {
            Locale.setDefault(before);
        }
    }
}
