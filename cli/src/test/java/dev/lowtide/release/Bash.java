package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;

/** Runs scripts as a user would, in one folder. Text goes through files, so the JVM's own locale has no effect. */
record Bash(Path folder, String prelude) {
    static final Path ROOT = Path.of(System.getProperty("lowtide.root"));
    private static final long LIMIT_MINUTES = 10;

    record Outcome(int status, String out, String err) {}

    Bash(Path folder) {
        this(folder, "set -eo pipefail\nunset LOWTIDE_PLUGINS LOWTIDE_JAVA_OPTS\n");
    }

    /** A shell that runs these lines first. */
    Bash with(String lines) {
        return new Bash(folder, prelude + lines + "\n");
    }

    Bash in(Path other) {
        return new Bash(other, prelude);
    }

    static String quoted(Object word) {
        return "'" + word.toString().replace("'", "'\\''") + "'";
    }

    /** The standard output of a script that must succeed. */
    String output(String script) {
        return succeeded(script, run(script));
    }

    /** The same, in namespaces of its own: it has only a loopback network, and what it starts ends with it. */
    String isolatedOutput(String script) {
        String user = output("id -u").strip().equals("0") ? "" : " --map-root-user";
        String unshare = "unshare --net --pid --fork --kill-child --mount-proc" + user;
        require(unshare + " ip tuntap add mode tun trial", "needs network namespaces, /dev/net/tun and iproute2");
        return succeeded(script, run(unshare + " bash", "ip link set lo up\n" + script));
    }

    /** Skips the test with the reason unless the script succeeds, or fails it in CI. */
    void require(String script, String reason) {
        boolean met = run(script).status() == 0;
        Assumptions.assumeTrue(met || "true".equals(System.getenv("CI")), reason);
        assertThat(met).as(reason).isTrue();
    }

    Outcome run(String script) {
        return run("bash", script);
    }

    private static String succeeded(String script, Outcome outcome) {
        assertThat(outcome.status())
                .as("%s%n%s%s", script, outcome.out(), outcome.err())
                .isZero();
        return outcome.out();
    }

    private Outcome run(String shell, String script) {
        try {
            Path file = Files.writeString(Files.createTempFile("lowtide", ".sh"), prelude + script);
            Path out = Files.createTempFile("lowtide", ".out");
            Path err = Files.createTempFile("lowtide", ".err");
            Process process = new ProcessBuilder((shell + " " + file).split(" ", -1))
                    .directory(folder.toFile())
                    .redirectInput(new File("/dev/null"))
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            boolean ended = process.waitFor(LIMIT_MINUTES, TimeUnit.MINUTES);
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            Files.delete(file);
            Outcome outcome = new Outcome(process.waitFor(), take(out), take(err));
            assertThat(ended).as("%s ends: %s", script, outcome).isTrue();
            return outcome;
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private static String take(Path file) throws IOException {
        String text = new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        Files.delete(file);
        return text;
    }
}
