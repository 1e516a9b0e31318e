package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cli.Main;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What a command gave. */
record Outcome(int status, String out, String err) {
    private static final JsonMapper JSON = new JsonMapper();

    static Outcome of(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    static Outcome inspect(Path folder, byte[] capture) throws IOException {
        return of("inspect", Files.write(folder.resolve("capture"), capture), "--json");
    }

    static Outcome inspect(Path folder, CaptureFile capture) throws IOException {
        return inspect(folder, capture.bytes());
    }

    /** Runs a class in a JVM of its own, with the tests' class path. */
    static Outcome ofJava(Path folder, ProcessBuilder.Redirect input, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                        .map(entry -> Path.of(entry).toAbsolutePath().toString())
                        .collect(Collectors.joining(File.pathSeparator))));
        command.addAll(List.of(arguments));
        Path err = folder.resolve("err");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectInput(input)
                .redirectError(err.toFile())
                .start();
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Outcome(
                process.onExit().join().exitValue(), out, new String(Files.readAllBytes(err), StandardCharsets.UTF_8));
    }

    JsonNode json() {
        assertThat(status).as(err).isZero();
        return JSON.readTree(out);
    }

    /** In the order of {@link Tshark#counts}. */
    List<Long> counts() {
        JsonNode json = json();
        return Stream.of("/packets", "/ecn/not_ect", "/ecn/ect1", "/ecn/ect0", "/ecn/ce")
                .map(key -> json.at(key).asLong())
                .toList();
    }

    /** The largest flow from an address. */
    JsonNode flowFrom(String source) {
        return json().get("flows")
                .valueStream()
                .filter(flow -> flow.get("src").asString().equals(source))
                .findFirst()
                .orElseThrow();
    }

    List<String> findings() {
        return json().get("findings")
                .valueStream()
                .map(finding -> finding.get("code").asString())
                .distinct()
                .toList();
    }
}
