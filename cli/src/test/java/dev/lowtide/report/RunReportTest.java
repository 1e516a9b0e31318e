package dev.lowtide.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.engine.Simulation;
import dev.lowtide.param.Settings;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class RunReportTest {
    private static RunResult run(Scenario scenario) {
        Simulation simulation = new Simulation(scenario, null);
        while (simulation.step()) {}
        return simulation.result();
    }

    private static JsonNode parsed(Plot plot) {
        return new JsonMapper().readTree(plot.toJson().toString());
    }

    @Test
    void staysUnderThreeMegabytesWithManyLinksAndFlows() {
        List<LinkSpec> links = IntStream.range(0, 40)
                .mapToObj(i -> LinkSpec.parse("rate=" + (60 - i) + "Mbit loss=0.01%"))
                .toList();
        List<FlowSpec> flows = IntStream.range(0, 600)
                .mapToObj(i -> FlowSpec.parse((i % 2 == 0 ? "prague" : "cubic") + ",name=" + "<".repeat(50) + i))
                .toList();
        RunResult run = run(
                new Scenario(Settings.defaults(Scenario.PARAMETERS).withLine("duration=2s"), links, List.of(), flows));
        String page =
                RunReport.of(run, List.of("lowtide", "<".repeat(1_000_000))).toString();
        assertThat(page.getBytes(StandardCharsets.UTF_8).length).isLessThan(3_000_000);
        assertThat(page).contains("Of 40 links", "The first 40 of 600 flows", "Leon Sorokin");
    }

    @Test
    void aLargeCountOfOneKindDoesNotHideTheNext() {
        RunResult run = run(Scenario.of("duration=1s", "rate=50Mbit", "prague,count=100", "cubic,count=100"));
        assertThat(new RunPlots(run).all().stream().map(plot -> plot.toJson().toString()))
                .anyMatch(plot -> plot.contains("prague-1") && plot.contains("cubic-101"));
    }

    @Test
    void thinningKeepsASpikeAndADip() {
        List<Double> times = IntStream.range(0, 100_000).mapToObj(i -> i / 10.0).toList();
        List<Double> values = new ArrayList<>(Collections.nCopies(times.size(), 5.0));
        values.set(31_337, 900.0);
        values.set(77_777, 1.0);
        JsonNode plot = parsed(Plot.overTime("t", "y", times).add(new Line("a", 0, values)));
        assertThat(plot.at("/lines/0/y").valueStream().map(JsonNode::asDouble))
                .hasSize(plot.get("x").size())
                .hasSizeLessThanOrEqualTo(Plot.MAX_POINTS)
                .containsOnlyOnce(900.0, 1.0);
    }

    @Test
    void aRunThatDeliversNothingSaysSo() {
        assertThat(RunReport.of(
                                run(Scenario.of("duration=1ms", "rate=10Mbit", "prague,start=900us")),
                                List.of("lowtide"))
                        .toString())
                .contains("<h1>")
                .doesNotContain("NaN ms");
        assertThat(new RunSummary(run(Scenario.of("duration=1s", "drop_ect=on", "udp,rate=1Mbit,ecn=ect1"))).verdict())
                .startsWith("No packet got through");
    }

    @Test
    void theVerdictSpeaksOfTheLinkWherePacketsWait() {
        RunResult run = run(new Scenario(
                Settings.defaults(Scenario.PARAMETERS).withLine("duration=3s"),
                List.of(LinkSpec.parse("name=wide rate=100Mbit"), LinkSpec.parse("name=narrow rate=5Mbit")),
                List.of(),
                List.of(FlowSpec.parse("cubic"))));
        assertThat(new RunSummary(run).verdict())
                .contains("Classic packets", "at narrow")
                .doesNotContain("L4S");
    }
}
