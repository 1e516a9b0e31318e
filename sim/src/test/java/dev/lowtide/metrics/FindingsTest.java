package dev.lowtide.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.engine.Lab;
import dev.lowtide.engine.Simulation;
import dev.lowtide.result.Finding;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FindingsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        not_bottleneck | | | cubic,rate=2Mbit | link 'bottleneck' was never the bottleneck
        underused | | aggregate=10ms | prague-linux | raise step_thresh or burst
        starved | | aqm=pfifo | udp,rate=30Mbit; reno | Flow 'reno-2' was starved
        unresponsive | | | udp,rate=30Mbit | Flow 'udp-1' does not respond
        overload | | | udp,rate=30Mbit,ecn=ect1 | was overloaded for
        too_short | duration=500ms | | cubic | round trips of flow 'cubic-1'
        incomplete | | | cubic,size=1GB | did not deliver its whole size
        ended_in_warmup | | | cubic,size=10kB | finished during the warm-up
        slow_link | | rate=24bit | cubic | carries only 24 bit/s
        change_after_end | | at=1h:rate=1Mbit | cubic | after the end of the run
        ecn_mangled | | bleach | prague | clears or changes the ECN field
        ecn_blocked | | drop_ect | prague | drop ECN-capable packets
        marks_hidden | | | prague,suppress=100% | hides marks
        no_accurate_feedback | | | prague,receiver=rfc3168 | behaved like Reno
        classic_fallback | duration=60s | aqm='codel ecn' | prague,fallback=on; cubic | found a Classic ECN bottleneck
        """)
    void aFindingNamesWhatHappened(String code, String settings, String link, String flows, String words) {
        RunResult run = Lab.run(
                "duration=20s " + Objects.toString(settings, ""),
                "rate=20Mbit " + Objects.toString(link, ""),
                flows.split("; "));
        assertThat(run.findings())
                .anyMatch(finding ->
                        finding.code().equals(code) && finding.message().contains(words));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        aqm=fq_codel | cubic; reno
        aqm='pfifo limit 50' | reno
        aqm=dualpi2 | prague
        aqm=dualpi2 | cubic; cubic,start=15s
        aqm=dualpi2 | cubic; cubic,start=19.99s
        aqm=dualpi2 | cubic; cubic,rate=100kbit
        aqm=fq_codel | cubic; udp,rate=1Mbit
        aqm=dualpi2 at=12s:rate=12Mbit | cubic
        """)
    void aHealthyRunHasNone(String link, String flows) {
        assertThat(Lab.run("duration=20s", "rate=20Mbit " + link, flows.split("; "))
                        .findings())
                .isEmpty();
    }

    @Test
    void aRateThatStillClimbsHasNotSettled() {
        RunResult run = Lab.run("duration=20s warmup=5s rtt=100ms", "rate=2Mbit at=5s:rate=200Mbit", "reno");
        assertThat(run.findings())
                .anyMatch(finding ->
                        finding.code().equals("too_short") && finding.message().contains("first half"));
    }

    @Test
    void manyOfAKindAreSummedUp() {
        RunResult run = Lab.run("duration=2s", "rate=10Mbit aqm='pfifo limit 10'", "udp,rate=2Mbit,count=20");
        assertThat(run.findings().stream()
                        .filter(finding -> finding.code().equals("unresponsive"))
                        .map(Finding::message))
                .hasSize(9)
                .last()
                .asString()
                .endsWith("more findings of this kind are not listed.");
    }

    @Test
    void aRunThatIsGivenUpIsPartial() {
        RunResult run = Simulation.runUntil(Scenario.of("duration=1h", "", "reno"), 60_000_000_000L);
        assertThat(run.isPartial()).isTrue();
        assertThat(run.fromNanos())
                .as("the warm-up is not over, so all of the run counts")
                .isZero();
        assertThat(Lab.mbps(run, 0)).isBetween(80.0, 100.0);
        assertThat(Lab.codes(run)).contains("partial");
        assertThat(run.series().endSeconds()).hasSizeBetween(500, 1001);
    }

    /** The bins of this duration cannot be halved, so the run ends within the first. */
    @Test
    void oneBinSaysNothingOfDrift() {
        Scenario scenario = Scenario.of("duration=1000.000001s warmup=0s rtt=5ms", "", "reno");
        assertThat(Lab.codes(Simulation.runUntil(scenario, 900_000_000))).containsExactly("partial");
    }
}
