package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cli.Commands;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(FreshClone.Shared.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ArchiveTest {
    private final FreshClone clone;

    /** Has the unpacked archive in {@code $home}, and every program on its path but Java's and Maven's. */
    private final Bash bash;

    ArchiveTest(FreshClone clone) {
        this.clone = clone;
        clone.bash.output("""
                JAVA_HOME=$jdk25 "$clone/scripts/release" released
                mkdir 'un pâcked' no-java
                tar -xzf released/*.tar.gz -C 'un pâcked' --strip-components 1
                for folder in /usr/bin /usr/sbin /bin /sbin; do
                    find $folder/ -mindepth 1 -maxdepth 1 ! -name 'java*' ! -name 'mvn*' -exec ln -sft no-java {} +
                done
                ln -sf "$base/un pâcked/bin/lowtide" no-java
                """);
        bash = clone.bash.with("home=\"$base/un pâcked\" PATH=$base/no-java; unset JAVA_HOME");
    }

    @Test
    void runsTheMainJobWithNoJavaAndGivesTheCheckoutsResult() {
        assertThat(bash.run("command -v java").status()).isNotZero();
        assertThat(bash.output("LC_ALL=C lowtide sim --json --report run.html --pcap /dev/null --snaplen 64"))
                .isEqualTo(clone.firstRun.out());
        assertThat(bash.output("cat run.html")).contains("uPlot");
    }

    @Test
    void theCacheStillFitsAfterUnpacking() {
        assertThat(bash.output("LOWTIDE_JAVA_OPTS=-Xlog:class+load lowtide --help | grep 'dev.lowtide.cli.Main '"))
                .contains("shared objects file");
    }

    @Test
    void shellRunsAProgramBehindTheBottleneck() {
        bash.require("command -v ping", "needs ping from the package iputils-ping");
        String ping = bash.isolatedOutput("lowtide shell --rtt 50ms -- sh -c 'ping -c 1 $LOWTIDE_HOST'");
        Matcher time = Pattern.compile("time=([0-9.]+) ms").matcher(ping);
        assertThat(time.find()).as(ping).isTrue();
        assertThat(Double.parseDouble(time.group(1))).isGreaterThanOrEqualTo(50);
    }

    /** The stand-in for sbatch runs each task at once, from another folder and with a bare environment. */
    @Test
    void slurmsJobsStartTheArchive() {
        bash.output("""
                mkdir cluster
                cat > cluster/sbatch <<'END'
                #!/bin/bash
                cd / && env -i "PATH=$PATH" SLURM_ARRAY_TASK_ID=1 /bin/sh "${@: -1}" >&2 && echo 7
                END
                chmod +x cluster/sbatch
                PATH=$PWD/cluster:$PATH lowtide sweep --duration 1s --vary rtt 10ms 20ms --out swept --slurm --shards 1
                """);
        assertThat(bash.output("cat swept/slurm/*.sh")).contains("un pâcked/bin/lowtide");
        assertThat(bash.output("cat swept/results.csv")).hasLineCount(3);
    }

    @Test
    void everyCommandHasAManualPageWithItsFlags() {
        bash.require("command -v groff", "needs groff from the package groff-base");
        Commands.completeParser().getSubcommands().forEach((name, command) -> {
            if (!command.getCommandSpec().usageMessage().hidden()) {
                assertThat(manual("lowtide")).contains("lowtide-" + name + "(1)");
                assertThat(manual("lowtide-" + name))
                        .contains(command.getCommandSpec().options().stream()
                                .filter(option -> !option.hidden())
                                .map(option -> option.longestName())
                                .toList());
            }
        });
    }

    private String manual(String page) {
        Bash.Outcome shown =
                bash.run("zcat \"$home/share/man/man1/" + page + ".1.gz\" | groff -man -ww -Tutf8 -P-cbou");
        assertThat(shown.err()).isEmpty();
        return shown.out();
    }

    @ParameterizedTest
    @CsvSource({"insp, inspect", "sim --dur, --duration", "sim --aqm dual, dualpi2", "sim --flow cu, cubic"})
    void bashCompletes(String typed, String completed) {
        assertThat(bash.output("""
                        set +e
                        source "$home/share/bash-completion/completions/lowtide"
                        COMP_LINE='lowtide %s'
                        COMP_WORDS=($COMP_LINE) COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                        _complete_lowtide
                        echo "${COMPREPLY[@]}"
                        """.formatted(typed)).strip()).isEqualTo(completed);
    }

    /** An interactive zsh takes the text and a tab, and then echoes the line instead of running it. */
    @Test
    void zshCompletes() {
        bash.require("command -v zsh", "needs zsh");
        assertThat(bash.output("""
                        completion=$home/share/bash-completion/completions/lowtide ZDOTDIR=$PWD timeout 60 zsh -f <<'END'
                        zmodload zsh/zpty
                        zpty shell zsh -f -i
                        zpty -w shell 'bindkey -e; autoload compinit; compinit -u; source $completion; echo READY$?'
                        zpty -r shell shown '*READY[0-9]*'
                        zpty -w shell $'lowtide sim --aqm dual\\t\\C-aecho GOT$? \\C-e END$?'
                        zpty -r shell shown '*END[0-9]*'
                        zpty -d shell
                        print -r -- "$shown"
                        END
                        """)).contains("GOT0 lowtide sim --aqm dualpi2 END0");
    }

    /** It installs into a root of its own, which lacks the C library that the package depends on. */
    @Test
    void theDebInstallsTheSameProgramUnderUsrAndLeavesNothingBehind() {
        bash.require("command -v dpkg", "needs dpkg");
        assertThat(bash.output("""
                        (cd released; sha256sum --check --quiet SHA256SUMS)
                        mkdir -p installed/var/lib/dpkg/{info,updates}
                        touch installed/var/lib/dpkg/status
                        dpkg=(dpkg --root "$PWD/installed" --log /dev/null --force-not-root --force-depends)
                        "${dpkg[@]}" --path-include '*' --install released/*.deb >&2
                        diff -r -x copyright "$home" installed/usr
                        installed/usr/bin/lowtide --version
                        "${dpkg[@]}" --purge lowtide >&2
                        test ! -e installed/usr
                        """))
                .isEqualTo(bash.output("dpkg-deb --show --showformat '${Package} ${Version}\\n' released/*.deb"));
    }

    @Test
    void everyLibraryIsCredited() {
        assertThat(bash.output("""
                        cd "$home/lib/lowtide"
                        ls jars/lowtide-* $(grep -o '^jars/[^ ]*' ../../share/doc/lowtide/THIRD-PARTY.txt)
                        """)).isEqualTo(bash.output("cd \"$home/lib/lowtide\"; ls jars/*"));
    }
}
