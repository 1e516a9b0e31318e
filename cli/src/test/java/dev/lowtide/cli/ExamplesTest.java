package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.config.Examples;
import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFile;
import dev.lowtide.output.ResultJson;
import dev.lowtide.output.ScenarioToml;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.sweep.Outcome;
import dev.lowtide.sweep.Plan;
import dev.lowtide.sweep.Results;
import dev.lowtide.sweep.SweepFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExamplesTest {
    private static String lowtide(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        assertThat(Main.run(new PrintWriter(out), new PrintWriter(err), args))
                .as("%s", err)
                .isZero();
        return out.toString();
    }

    private static Scenario read(String text) {
        ScenarioDraft draft = new ScenarioDraft(warning -> {});
        ScenarioFile.read(text, "text", Path.of(""), draft);
        return draft.resolve();
    }

    /** One second more than it takes for the last flow to start. */
    private static String shortened(String name) {
        return 1_000_000_000L
                + read(Examples.text(name)).flows().stream()
                        .mapToLong(flow -> flow.get(FlowSpec.START))
                        .max()
                        .orElse(0) + "ns";
    }

    @Test
    void theListHasEveryFileWithItsQuestion() {
        String[] files = Path.of(System.getProperty("lowtide.root"), "cli/src/main/resources/dev/lowtide/examples")
                .toFile()
                .list((folder, name) -> name.endsWith(".toml"));
        assertThat(Examples.names().stream().map(name -> name + ".toml")).containsExactlyInAnyOrder(files);
        String list = lowtide("examples");
        Examples.names().forEach(name -> assertThat(list).containsPattern("(?m)^" + name + " .*\\?$"));
    }

    @ParameterizedTest
    @MethodSource("dev.lowtide.config.Examples#names")
    void runsByName(String name, @TempDir Path folder) {
        Path report = folder.resolve("report.html");
        assertThat(lowtide(
                        "sim",
                        name,
                        "--duration",
                        shortened(name),
                        "--warmup",
                        "0s",
                        "--json",
                        "--report",
                        report.toString()))
                .containsPattern("\"total_packets\": [1-9]");
        assertThat(report).content(StandardCharsets.UTF_8).contains("lowtide sim " + name);
    }

    static Stream<String> sweeps() {
        return Examples.names().stream().filter(Examples::isSweep);
    }

    /** A large sweep runs a sample of its combinations; a small one runs them all, shortened. */
    @ParameterizedTest
    @MethodSource("sweeps")
    void sweepsByNameAndHasTheFiguresThatItShows(String name, @TempDir Path folder) throws IOException {
        ScenarioDraft draft = new ScenarioDraft(warning -> {});
        ScenarioFile.read(Path.of(name), draft);
        int cells =
                new Plan(draft, flags -> {}, flags -> {}, share -> {}).grid().cells();
        List<String> words = new ArrayList<>(List.of("sweep", name, "--repeat", "1", "--out", folder.toString()));
        words.addAll(
                cells > 50
                        ? List.of("--shard", "1/" + (cells / 14 | 1))
                        : List.of("--duration", shortened(name), "--warmup", "0s"));
        lowtide(words.toArray(String[]::new));
        Results results = new Results(SweepFolder.open(folder));
        assertThat(results.count(Outcome.Done.class)).isGreaterThanOrEqualTo(Math.min(cells, 12));
        assertThat(results.figures()).containsAll(draft.sweep().show());
    }

    @ParameterizedTest
    @MethodSource("dev.lowtide.config.Examples#names")
    void theScenarioInAReportReadsBackTheSame(String name) {
        Scenario scenario = read(lowtide("examples", name));
        assertThat(ResultJson.scenario(read(ScenarioToml.of(scenario))))
                .hasToString(ResultJson.scenario(scenario).toString());
    }
}
