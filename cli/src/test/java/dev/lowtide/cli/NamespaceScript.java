package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.linux.SystemProgram;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Runs a bash script in new namespaces for the network and for processes, so that nothing it starts can leave them or
 * outlive it. The script has {@code lowtide} on its path, and the functions of {@link #PRELUDE}.
 */
final class NamespaceScript {
    /** {@code await COMMAND} waits until it succeeds; {@code place} makes a namespace and prints its holder's id. */
    private static final String PRELUDE = """
            set -eu
            await() { for _ in {1..1200}; do "$@" >/dev/null 2>&1 && return; sleep 0.05; done; echo "never: $*"; return 1; }
            place() {
                unshare --net sleep 600 >/dev/null 2>&1 &
                await grep -qx sleep /proc/$!/comm
                echo $!
            }
            at() { nsenter --net=/proc/$1/ns/net "${@:2}"; }
            ip link set lo up
            """;

    /** Tests that were started in the background inherit an ignored SIGINT, which a shell cannot undo. */
    private static final List<String> UNSHARE = List.of(
            "env", "--default-signal=INT", "unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc");

    private final Path folder;

    NamespaceScript(Path folder) {
        this.folder = folder;
    }

    /** Skips the test with the reason, or fails it in CI. */
    static void needs(boolean available, String reason) {
        Assumptions.assumeTrue(available || "true".equals(System.getenv("CI")), reason);
        assertThat(available).as(reason).isTrue();
    }

    static void needsPrograms(String... names) {
        for (String name : names) {
            needs(new SystemProgram(name, name).find().isPresent(), "needs the program " + name);
        }
    }

    /** Runs it as root, or else as the root of a user namespace. It must succeed. */
    void run(String script) throws IOException, InterruptedException {
        run(script, !allows(List.of()));
    }

    /** Runs it as {@code unshare -Urn} would. */
    void runWithoutRealRoot(String script) throws IOException, InterruptedException {
        run(script, true);
    }

    String text(String file) throws IOException {
        return Files.readString(folder.resolve(file));
    }

    JsonNode json(String file) throws IOException {
        return new JsonMapper().readTree(text(file));
    }

    /** The round trips in a file of ping's output, in milliseconds and in ascending order. */
    List<Double> pings(String file) throws IOException {
        return Pattern.compile("time=([\\d.]+)")
                .matcher(text(file))
                .results()
                .map(match -> Double.parseDouble(match.group(1)))
                .sorted()
                .toList();
    }

    private void run(String script, boolean asUser) throws IOException, InterruptedException {
        List<String> user = asUser ? List.of("--user", "--map-root-user") : List.of();
        needs(allows(user), "needs namespaces and /dev/net/tun");
        Path launcher = Files.createDirectories(folder.resolve("bin")).resolve("lowtide");
        Files.writeString(launcher, """
                #!/bin/sh
                exec "$JAVA" -XX:+UseSerialGC -XX:-UsePerfData -XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED \\
                    dev.lowtide.cli.Main "$@"
                """);
        assertThat(launcher.toFile().setExecutable(true)).isTrue();
        ProcessBuilder builder = builder(user, PRELUDE + script);
        builder.environment()
                .put("JAVA", ProcessHandle.current().info().command().orElseThrow());
        builder.environment().put("CLASSPATH", absoluteClassPath());
        builder.environment().put("PATH", launcher.getParent() + ":" + System.getenv("PATH") + ":/usr/sbin:/sbin");
        Process process = builder.start();
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES) && process.exitValue() == 0)
                    .as(text("log"))
                    .isTrue();
        } finally {
            process.destroyForcibly();
        }
    }

    private boolean allows(List<String> user) throws IOException, InterruptedException {
        needsPrograms("unshare", "nsenter", "ip", "ping");
        return builder(user, ": <>/dev/net/tun").start().waitFor() == 0;
    }

    private ProcessBuilder builder(List<String> user, String script) {
        return new ProcessBuilder(Stream.of(UNSHARE, user, List.of("bash", "-c", script))
                        .flatMap(List::stream)
                        .toList())
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"))
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile());
    }

    private static String absoluteClassPath() {
        return Arrays.stream(System.getProperty("java.class.path").split(":"))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(":"));
    }
}
