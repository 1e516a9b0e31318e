package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@ExtendWith(FreshClone.Shared.class)
class LauncherTest {
    /** A JDK 17 in {@code old}, first on the path and in JAVA_HOME, whose programs must never run. */
    private static final String OLD_JDK = """
            mkdir -p old/bin
            echo 'JAVA_VERSION="17.0.2"' > old/release
            printf '#!/bin/sh\\nexit 99\\n' | tee old/bin/java > old/bin/javac
            chmod +x old/bin/*
            export JAVA_HOME=$PWD/old PATH=$PWD/old/bin:$PATH
            """;

    private final FreshClone clone;
    private final Bash bash;

    LauncherTest(FreshClone clone) {
        this.clone = clone;
        bash = clone.elsewhere().with("export JAVA_HOME=$jdk25");
    }

    @Test
    void aFreshCloneBuildsOnStandardErrorAndRunsTheMainJob() {
        assertThat(clone.firstRun.status()).as(clone.firstRun.err()).isZero();
        assertThat(clone.firstRun.err()).contains("Building lowtide").doesNotContain("warning");
        assertThat(clone.firstRun.out()).startsWith("{");
        JsonNode result = new JsonMapper().readTree(clone.firstRun.out());
        assertThat(result.at("/links/0/utilization").asDouble()).isGreaterThan(0.9);
    }

    @Test
    void theVersionIsThePoms() {
        String version = bash.output("sed -n 's|^  <version>\\(.*\\)</version>|\\1|p' \"$clone/pom.xml\"");
        assertThat(bash.run("ln -s \"$clone/lowtide\" link; ./link --version"))
                .isEqualTo(new Bash.Outcome(0, "lowtide " + version, ""));
    }

    @Test
    void findsJdk25WhenJavaIsOlder() {
        assertThat(bash.with(OLD_JDK)
                        .output("ln -s \"$jdk25\" recent; LOWTIDE_JDK_DIRS=$PWD \"$clone/lowtide\" --version"))
                .startsWith("lowtide ");
    }

    @Test
    void saysHowToGetJdk25() {
        Bash.Outcome outcome = bash.with(OLD_JDK).run("LOWTIDE_JDK_DIRS=$PWD \"$clone/lowtide\" --version");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.out()).isEmpty();
        assertThat(outcome.err())
                .contains("JDK 25", "openjdk-25-jdk", "JAVA_HOME")
                .hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"LC_ALL=C", "LANG=xx_XX.UTF-8", "LANG=C.UTF-8 LC_TIME=xx_XX", ""})
    void namesWithAccentsWorkInAnyLocale(String locale) {
        assertThat(bash.output("""
                        mkdir 'à b'; cd 'à b'
                        printf 'duration = "1s"\\n[[flow]]\\ncc = "reno"\\n' > 'café 1.toml'
                        env -u LC_ALL -u LC_CTYPE -u LANG %s "$clone/lowtide" sim 'café 1.toml' --csv 'ü.csv' --flow cubic,name=zoë
                        test -s ü.csv
                        """.formatted(locale))).contains("zoë");
    }

    @Test
    void aProgramInTheShellKeepsTheUsersEnvironment() {
        assertThat(bash.with(OLD_JDK).isolatedOutput("""
                        export LOWTIDE_JDK_DIRS=${jdk25%/*} LC_ALL=C
                        "$clone/lowtide" shell -- sh -c 'echo $LC_ALL ${JAVA_HOME##*/}'
                        """)).isEqualTo("C old\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "touch core/src/main/java/module-info.java",
                "touch pom.xml",
                "touch sim/pom.xml",
                "rm cli/src/main/resources/dev/lowtide/examples/index.txt"
            })
    void aChangeStartsABuildWhoseFailureStopsTheRun(String change) {
        Bash.Outcome outcome = bash.run("""
                mkdir -p copy/target/dist bin
                tar -c -C "$clone" --exclude=.git --exclude=target . | tar -x -C copy
                find copy -exec touch -d '2 minutes ago' {} +
                touch -d '1 minute ago' copy/target/dist/built
                ln -s "$clone"/target/dist/*.{jar,aot} copy/target/dist
                printf '#!/bin/sh\\necho Maven ran; exit 1\\n' > bin/mvn
                chmod +x bin/mvn
                PATH=$PWD/bin:$PATH
                cd copy
                touch docs/install.md
                ./lowtide --version
                %s
                ./lowtide --version
                """.formatted(change));
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.out()).startsWith("lowtide ").hasLineCount(1);
        assertThat(outcome.err()).contains("Maven ran", "the build failed");
    }

    @Test
    void aMissingPlugInIsNamed() {
        Bash.Outcome outcome = bash.run("LOWTIDE_PLUGINS=\"$jdk25/lib/*:no such.jar\" \"$clone/lowtide\" list");
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains("LOWTIDE_PLUGINS: no such.jar: no such file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "$jdk25/lib/jrt-fs.jar"})
    void theMainJobLoadsOurClassesFromTheCacheEvenBesidePlugIns(String plugIns) {
        bash.output("LOWTIDE_PLUGINS=" + plugIns
                + " LOWTIDE_JAVA_OPTS=-Xlog:class+load:file=loaded \"$clone/lowtide\" sim --duration 1s");
        assertThat(bash.output("grep -E 'picocli.CommandLine |SimCommand |Simulation ' loaded")
                        .lines())
                .hasSize(3)
                .allMatch(line -> line.contains("shared objects file"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "touch dist/*.jar",
                "echo damaged > dist/start.aot",
                "truncate -s 1M dist/start.aot",
                "export LOWTIDE_JAVA_OPTS=-XX:-UseCompressedOops",
                "export LOWTIDE_JAVA_OPTS=-XX:+UseZGC",
                "export LOWTIDE_JAVA_OPTS=-Xshare:off"
            })
    void aCacheThatDoesNotFitIsPassedOverInSilence(String change) {
        Bash.Outcome outcome = bash.run("""
                cp -a "$clone/target/dist" .
                mv dist/*.aot dist/start.aot
                %s
                source "$clone/scripts/jvm.sh"
                java=$jdk25/bin/java jars=$PWD/dist cache=$PWD/dist/start.aot
                start_lowtide none --version
                """.formatted(change));
        assertThat(outcome.err()).isEmpty();
        assertThat(outcome.out()).startsWith("lowtide ").hasLineCount(1);
    }
}
