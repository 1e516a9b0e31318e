package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** scripts/check-api, against made-up releases. */
@ExtendWith(FreshClone.Shared.class)
class ApiCheckTest {
    private final Bash bash;

    ApiCheckTest(FreshClone clone) {
        bash = clone.bash.with("export JAVA_HOME=$jdk25");
    }

    @Test
    void saysWhenThereIsNothingToCompareWith() {
        Bash.Outcome outcome = checkAgainst("# no release");
        assertThat(outcome.status()).isZero();
        assertThat(outcome.out()).contains("nothing to compare");
    }

    @Test
    void refusesACommitThatIsMissing() {
        Bash.Outcome outcome = checkAgainst("0123456789abcdef");
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains("no commit here");
    }

    @Test
    void catchesARemovedMethodAndANewDutyForImplementers() {
        Bash.Outcome outcome = checkAgainst(release("""
                sed -i '$i public void sinceRemoved() {}' cc/Pacer.java
                sed -i 's/void onSpuriousLoss();/default void onSpuriousLoss() {}/' cc/CongestionControl.java
                """));
        assertThat(outcome.status()).as(outcome.toString()).isEqualTo(1);
        assertThat(outcome.out()).contains("sinceRemoved", "onSpuriousLoss");
    }

    @Test
    void letsInternalPackagesChange() {
        Bash.Outcome outcome = checkAgainst(release("""
                echo 'package dev.lowtide.tcp; public class Gone {}' > tcp/Gone.java
                echo 'package dev.lowtide.queue.fifo; public class Gone {}' > queue/fifo/Gone.java
                """));
        assertThat(outcome.status()).as(outcome.toString()).isZero();
        assertThat(outcome.out()).contains("is compatible");
    }

    /** Makes a commit that differs from the clone by an edit of core's sources. */
    private String release(String edit) {
        return bash.output("""
                cd "$origin/core/src/main/java/dev/lowtide"
                %s
                git add -A
                git commit -qm 'A release'
                git -C "$clone" fetch -q
                git rev-parse HEAD
                git reset -q --hard HEAD~
                """.formatted(edit)).strip();
    }

    private Bash.Outcome checkAgainst(String line) {
        return bash.run("echo '" + line + "' > \"$clone/packaging/last-release.txt\"; \"$clone/scripts/check-api\"");
    }
}
