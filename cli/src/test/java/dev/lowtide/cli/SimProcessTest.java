package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What only a process of its own can show. */
@Timeout(120)
class SimProcessTest {
    @TempDir
    Path folder;

    private Process process;

    private void start(String heap, String args, String... more) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Xmx" + heap,
                "-Xlog:gc:collections",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "sim"));
        command.addAll(List.of(args.split(" ")));
        command.addAll(List.of(more));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile());
        builder.environment().put("LC_ALL", "C.UTF-8");
        process = builder.start();
    }

    @AfterEach
    void stop() {
        process.destroyForcibly();
    }

    /** SIGTERM takes the same way as Ctrl-C's SIGINT, which a test that runs in the background would find ignored. */
    @Test
    void aSignalGivesTheResultsSoFar() throws IOException, InterruptedException {
        start(
                "64m",
                "--duration 100h --json --csv",
                folder.resolve("series.csv").toString());
        while (process.isAlive() && !Files.readString(folder.resolve("err")).contains("Simulating")) {
            Thread.sleep(50);
        }
        process.destroy();
        assertThat(process.waitFor()).isEqualTo(143);
        JsonNode run = new JsonMapper().readTree(folder.resolve("out"));
        assertThat(run.get("partial").asBoolean()).isTrue();
        assertThat(run.get("findings").findValuesAsString("code")).contains("partial");
        assertThat(run.at("/links/0/utilization").asDouble()).isGreaterThan(0.8);
        assertThat(folder.resolve("series.csv")).isNotEmptyFile();
    }

    /** The shell makes the files, since this JVM's locale may not be able to name them. */
    @Test
    void aTraceIsFoundWhicheverWayItsAccentsAreStored() throws IOException, InterruptedException {
        process = new ProcessBuilder(
                        "sh", "-c", "echo 1 > \"$(printf 'l \\303\\251')\"; echo 1 > \"$(printf 'm e\\314\\201')\"")
                .directory(folder.toFile())
                .start();
        assertThat(process.waitFor()).isZero();
        Path scenario = Files.writeString(
                folder.resolve("s.toml"), "[[link]]\ntrace = 'l e\u0301'\n[[link]]\ntrace = 'm \u00e9'\n");
        start("64m", "--duration 1s", scenario.toString());
        assertThat(process.waitFor()).isZero();
        assertThat(folder.resolve("out"))
                .content(StandardCharsets.UTF_8)
                .contains("link-2: trace with a mean of 12 Mbit/s");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--flow reno,count=1000000", "--flow udp,rate=1Tbit --rate 1Tbit --rtt 60s --aqm pfifo"})
    void runningOutOfMemoryGivesTheCause(String args) throws IOException, InterruptedException {
        start("24m", args);
        assertThat(process.waitFor()).isEqualTo(1);
        assertThat(folder.resolve("err"))
                .content()
                .contains("lowtide: out of memory", "-Xmx")
                .doesNotContain("\tat ");
        assertThat(Files.readAllLines(folder.resolve("collections")))
                .as("it gives up without collecting over and over")
                .filteredOn(line -> line.contains("Pause Full"))
                .hasSizeBetween(1, 12);
    }
}
