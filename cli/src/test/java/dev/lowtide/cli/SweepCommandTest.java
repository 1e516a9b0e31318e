package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.dataformat.csv.CsvMapper;
import tools.jackson.dataformat.csv.CsvReadFeature;

class SweepCommandTest {
    private static final String GRID = "--duration 1s --vary rate 4Mbit 10Mbit --vary aqm dualpi2 fq_codel --repeat 2";

    @TempDir
    Path folder;

    private String out = "";
    private String err = "";

    /** Words are split at spaces; any further ones are passed whole. */
    private int sweep(String into, String words, String... more) {
        StringWriter outText = new StringWriter();
        StringWriter errText = new StringWriter();
        int status = Main.run(
                new PrintWriter(outText),
                new PrintWriter(errText),
                Stream.of(new String[] {"sweep", "--out", folder.resolve(into).toString()}, words.split(" "), more)
                        .flatMap(Stream::of)
                        .toArray(String[]::new));
        out = outText.toString();
        err = errText.toString();
        return status;
    }

    private Path results(String sweep) {
        return folder.resolve(sweep).resolve("results.csv");
    }

    private List<String> column(String sweep, String name) {
        List<String[]> rows = new CsvMapper()
                .readerFor(String[].class)
                .with(CsvReadFeature.WRAP_AS_ARRAY)
                .<String[]>readValues(results(sweep))
                .readAll();
        int column = List.of(rows.getFirst()).indexOf(name);
        return rows.stream().skip(1).map(row -> row[column]).toList();
    }

    private Map<Path, String> contents(String sweep) throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder.resolve(sweep))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Files.readString(file));
            }
        }
        return contents;
    }

    @Test
    void aRowIsWhatSimGivesForItsValuesAndSeed() {
        assertThat(sweep("a", GRID + " --seed 7")).isZero();
        assertThat(column("a", "rate"))
                .containsExactly("4Mbit", "4Mbit", "4Mbit", "4Mbit", "10Mbit", "10Mbit", "10Mbit", "10Mbit");
        assertThat(column("a", "seed")).containsExactly("7", "8", "7", "8", "7", "8", "7", "8");

        StringWriter text = new StringWriter();
        Main.run(
                new PrintWriter(text),
                new PrintWriter(new StringWriter()),
                "sim --duration 1s --rate 10Mbit --aqm dualpi2 --seed 8 --json".split(" "));
        JsonNode sim = new JsonMapper().readTree(text.toString());
        JsonNode run = new JsonMapper().readTree(folder.resolve("a/runs/000006.json"));
        sim.forEachEntry((name, value) -> assertThat(run.get(name)).as(name).isEqualTo(value));
        Map.of(
                        "flow.2.goodput_mbps",
                        "/flows/1/goodput_mbps",
                        "link.1.C.delay_p99_ms",
                        "/links/0/queues/1/delay_ms/p99",
                        "utilization",
                        "/links/0/utilization")
                .forEach((name, pointer) -> assertThat(
                                Double.parseDouble(column("a", name).get(5)))
                        .isEqualTo(sim.at(pointer).doubleValue()));
    }

    @Test
    void resumingDoesOnlyWhatIsMissingOrDamaged() throws IOException {
        sweep("a", GRID);
        Map<Path, String> whole = contents("a");
        Path runs = folder.resolve("a/runs");
        FileTime old = FileTime.fromMillis(0);
        Files.setLastModifiedTime(runs.resolve("000001.json"), old);
        Files.delete(runs.resolve("000002.json"));
        Files.writeString(
                runs.resolve("000003.json"),
                whole.get(runs.resolve("000003.json")).stripTrailing().replaceFirst("}$", ""));
        Files.writeString(runs.resolve("000004.json"), whole.get(runs.resolve("000005.json")));
        Files.writeString(runs.resolve("000006.json"), "");
        Files.setLastModifiedTime(Files.writeString(runs.resolve(".lowtide-killed.tmp"), "{"), old);

        assertThat(sweep("a", GRID + " --jobs 1")).isZero();
        assertThat(err).contains("4 already done, 4 to do");
        assertThat(Files.getLastModifiedTime(runs.resolve("000001.json"))).isEqualTo(old);
        assertThat(contents("a")).isEqualTo(whole);
    }

    @Test
    void aKilledSweepEndsWithTheSameBytes() throws Exception {
        String words = "--duration 4s --rate 20Mbit --vary rtt 10ms 20ms --repeat 20";
        List<String> command = new ArrayList<>(SlurmOptions.program());
        command.addAll(List.of(
                "sweep", "--jobs", "1", "--out", folder.resolve("killed").toString()));
        command.addAll(List.of(words.split(" ")));
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            while (process.isAlive() && !Files.exists(folder.resolve("killed/runs/000002.json"))) {
                Thread.sleep(2);
            }
        } finally {
            process.destroyForcibly().waitFor();
        }
        assertThat(sweep("killed", words)).isZero();
        assertThat(err).contains("already done");
        sweep("whole", words);
        assertThat(results("killed")).hasSameBinaryContentAs(results("whole"));
    }

    @Test
    void shardsTogetherOrApartGiveTheSameResults() throws IOException {
        sweep("whole", GRID);
        assertThat(sweep("parts", GRID + " --shard 3/3")).isZero();
        assertThat(results("parts")).doesNotExist();
        assertThat(sweep("parts", "--merge")).isEqualTo(1);
        assertThat(column("parts", "status"))
                .containsExactly("missing", "missing", "ok", "missing", "missing", "ok", "missing", "missing");

        sweep("elsewhere", GRID + " --shard 1/3");
        for (String run : List.of("000001.json", "000004.json", "000007.json")) {
            Files.copy(
                    folder.resolve("elsewhere/runs").resolve(run),
                    folder.resolve("parts/runs").resolve(run));
        }
        assertThat(sweep("parts", GRID + " --shard 2/3")).isZero();
        assertThat(results("parts")).hasSameBinaryContentAs(results("whole"));
    }

    @Test
    void slurmGivesTheSameResults() throws Exception {
        sweep("local", GRID, "--flow", "prague,name=\"it's $(x)\"");
        List<String> command = new ArrayList<>(List.of(Path.of(System.getProperty("lowtide.root"), "scripts/with-slurm")
                .toString()));
        command.addAll(SlurmOptions.program());
        command.addAll(List.of(
                "sweep",
                "--slurm",
                "--wait",
                "--shards",
                "2",
                "--sbatch=--time=5",
                "--out",
                "on %j cluster",
                "--flow",
                "prague,name=\"it's $(x)\""));
        command.addAll(List.of(GRID.split(" ")));
        Path log = folder.resolve("log");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(4, TimeUnit.MINUTES)).isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
        }
        Assumptions.assumeTrue(process.exitValue() != 77, Files.readString(log));
        assertThat(process.exitValue()).as(Files.readString(log)).isZero();
        assertThat(results("on %j cluster")).hasSameBinaryContentAs(results("local"));
        assertThat(folder.resolve("on %j cluster/slurm/shard-1-2.log"))
                .content()
                .contains("4 runs in shard 2/2");
        assertThat(folder.resolve("on %j cluster/slurm/merge-2.log")).content().contains("Wrote");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--repeat 3", "--rtt 30ms", "--seed 2", "--flow reno", "--vary loss 0%"})
    void aFolderWithADifferentSweepIsRefusedUntouched(String change) throws IOException {
        sweep("a", GRID);
        Map<Path, String> before = contents("a");
        assertThat(sweep("a", GRID + " " + change)).isEqualTo(2);
        assertThat(err).contains("holds a different sweep", "lowtide sweep " + GRID);
        assertThat(contents("a")).isEqualTo(before);
    }

    @Test
    void theSameScenarioInOtherWordsIsTheSameSweepButAChangedTraceIsNot() throws IOException {
        Path trace = Files.writeString(folder.resolve("trace"), "1\n2\n");
        assertThat(sweep("a", "--duration 1s --trace", trace.toString())).isZero();
        assertThat(sweep("a", "--rtt 20ms --duration 1000ms --trace", trace.toString()))
                .isZero();
        Files.writeString(trace, "1\n3\n");
        assertThat(sweep("a", "--duration 1s --trace", trace.toString())).isEqualTo(2);
    }

    @Test
    void aFigureToShowMayHaveAnyLetterCase() {
        assertThat(Outcome.of("sweep", "--duration", "1s", "--show", "UTILIZATION", "--out", folder.resolve("a")))
                .satisfies(outcome ->
                        assertThat(outcome.text()).contains("utilization").doesNotContain("goodput"))
                .satisfies(outcome -> assertThat(outcome.err()).doesNotContain("warning"));
    }

    @Test
    void mergingWithoutTheRunsKeepsTheResults() throws IOException {
        sweep("a", "--duration 1s --rate 1Mbit");
        Files.delete(folder.resolve("a/runs/000001.json"));
        assertThat(sweep("a", "--merge")).isEqualTo(1);
        assertThat(column("a", "status")).containsExactly("ok");
    }

    @Test
    void someoneElsesFilesAreLeftAlone() throws IOException {
        Files.writeString(results("."), "mine");
        assertThat(sweep(".", GRID)).isEqualTo(2);
        assertThat(sweep("results.csv", GRID)).isEqualTo(2);
        assertThat(sweep("results.csv/below", GRID)).isEqualTo(2);
        assertThat(contents(".").values()).containsExactly("mine");
    }

    @Test
    void aFailingRunIsReportedAndTheOthersGoOn() {
        assertThat(sweep("a", "--rate 4Mbit --vary duration 1s 3s --vary warmup 0s 2s"))
                .isEqualTo(1);
        assertThat(err).contains("run 2 (duration 1s, warmup 2s, repeat 1) failed", "leaves nothing of the duration");
        assertThat(column("a", "status")).containsExactly("ok", "failed", "ok", "ok");
        assertThat(column("a", "error").get(1)).contains("leaves nothing");
        assertThat(folder.resolve("a/report.html"))
                .content(StandardCharsets.UTF_8)
                .contains("1 of 4 runs failed");
    }

    @Test
    void aFailedRunIsTriedAgain() throws IOException {
        sweep("a", GRID);
        Map<Path, String> whole = contents("a");
        Path run = folder.resolve("a/runs/000003.json");
        Files.delete(run);
        Files.createDirectory(run);
        assertThat(sweep("a", GRID)).isEqualTo(1);
        Files.delete(run);
        assertThat(sweep("a", GRID)).isZero();
        assertThat(contents("a")).isEqualTo(whole);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --vary rate 4Mbit fast           | cannot read 'fast'
            --vary rat 4Mbit                 | 'rate'
            --vary rate                      | has no values
            --vary rate=4Mbit,8Mbit          | with spaces between
            --vary rate 4Mbit,40Mbit         | between several values, put spaces
            --vary seed 1,2,3                | between several values, put spaces
            --vary rate 4Mbit 4Mbit          | listed twice
            --vary rtt 1ms --vary RTT 2ms    | varied twice
            --vary flow.3.cc reno            | there is no flow 3
            --vary seed 1 2 --repeat 2       | already gives the repeats
            --vary seed x                    | --vary seed
            --repeat 0                       | --repeat
            --repeat 2000000000 --vary rtt 1ms 2ms | 4000000000 runs
            --shard 0/2                      | from 1 to N
            --shard 3/2                      | from 1 to N
            --jobs 0                         | --jobs 0
            --shard 1/2 --merge              | do not go together
            --wait                           | only with --slurm
            --merge                          | no sweep.json
            """)
    void badInputIsRefusedBeforeAnythingIsWritten(String words, String message) {
        assertThat(sweep("a", words)).isEqualTo(2);
        assertThat(err).contains(message).hasLineCount(1);
        assertThat(folder.resolve("a")).doesNotExist();
    }

    @Test
    void flagsOverrideTheFileAndItsCases() throws IOException {
        Path file = Files.writeString(folder.resolve("sweep.toml"), """
                duration = "1s"
                [sweep]
                repeat = 3
                show = ["flow.1.rtt_mean_ms"]
                vary = [["rate", "1Mbit", "2Mbit"], ["flow.*.count", 1, 2]]
                [[sweep.case]]
                name = "two"
                flow = ["reno", "cubic"]
                set = { rtt = "5ms" }
                """);
        assertThat(sweep("a", "--rate 3Mbit --rtt 200ms --json", file.toString(), "--vary", "seed", "5", "9"))
                .isZero();
        assertThat(column("a", "seed")).containsExactly("5", "9", "5", "9");
        assertThat(column("a", "flows")).containsOnly("reno + cubic");
        JsonNode last = new JsonMapper().readTree(folder.resolve("a/runs/000004.json"));
        assertThat(last.get("flows").size()).isEqualTo(4);
        assertThat(last.at("/scenario/links/0/rate").asString()).isEqualTo("3Mbit");
        assertThat(new JsonMapper()
                        .readTree(out)
                        .at("/combinations/1/figures/flow.1.rtt_mean_ms/mean")
                        .doubleValue())
                .isGreaterThan(200);
    }

    @Test
    void namesStayTextInASpreadsheet() {
        assertThat(sweep("a", "--duration 1s --rate 4Mbit --vary flow.1.name =1+1 @x,\"y\""))
                .as(err)
                .isZero();
        assertThat(column("a", "flow.1.name")).containsExactly("'=1+1", "'@x,\"y\"");
        assertThat(column("a", "flows").getFirst()).isEqualTo("'=1+1 + cubic");
    }

    /** The folder was written by the first release, and must never be changed. */
    @Test
    void aFolderOfFormat1StillOpens() throws IOException {
        Path stored = Path.of(System.getProperty("lowtide.root"), "cli/src/test/resources/sweep-format-1");
        Files.createDirectories(folder.resolve("a/runs"));
        for (String file : List.of("sweep.json", "runs/000001.json", "runs/000002.json")) {
            Files.copy(stored.resolve(file), folder.resolve("a").resolve(file));
        }
        assertThat(sweep("a", "--merge")).isZero();
        assertThat(results("a")).hasSameBinaryContentAs(stored.resolve("results.csv"));

        Path manifest = folder.resolve("a/sweep.json");
        Files.writeString(manifest, Files.readString(manifest).replace("lowtide 0.1.0", "lowtide 0.0.9"));
        assertThat(sweep("a", "--duration 1s --flow reno --vary rate 2Mbit 4Mbit"))
                .as(err)
                .isZero();
        assertThat(err).contains("2 already done");

        Files.writeString(manifest, "{\"format\": 2}");
        assertThat(sweep("a", "--merge")).isEqualTo(2);
        assertThat(err).contains("use a newer lowtide");
        Files.writeString(manifest, "{\"format\": 1, \"rel");
        assertThat(sweep("a", "--merge")).isEqualTo(2);
        assertThat(err).contains("damaged");
    }
}
