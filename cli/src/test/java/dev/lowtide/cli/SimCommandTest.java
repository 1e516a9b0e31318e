package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.offset;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class SimCommandTest {
    private static final String EVERYTHING =
            "--duration 2s --link 'name=a rate=20Mbit at=1s:rate=10Mbit at=1.5s:rate=5Mbit loss=0.1% jitter=1ms'"
                    + " --link 'name=b aqm=\"fq_codel ce_threshold 1ms\" reorder=1% reverse_rate=5Mbit' --tunnel 'name=vpn replay_window=64'"
                    + " --flow prague,ewma=round,gain=1/8,virtual_rtt=10ms,fallback=off --flow 'cubic,count=2,name=\"far, \"\"slow\"\"\",rtt=80ms,tunnel=vpn'"
                    + " --flow reno,app=web,path=a --flow udp,rate=1Mbit,app=video,dscp=ef";

    @TempDir
    Path folder;

    private static Path stored(String name) throws URISyntaxException {
        return Path.of(SimCommandTest.class.getResource(name).toURI());
    }

    @Test
    void theSameSeedGivesTheSameBytesAndAnotherSeedDoesNot() {
        Outcome first = Outcome.ofLine("sim --json --seed 7 " + EVERYTHING);
        assertThat(Outcome.ofLine("sim --json --seed 7 " + EVERYTHING).text()).isEqualTo(first.text());
        assertThat(Outcome.ofLine("sim --json --seed 8 " + EVERYTHING).json().get("flows"))
                .isNotEqualTo(first.json().get("flows"));
    }

    @Test
    void theJsonHasThePromisedFieldsAndDefaults() {
        JsonNode run = Outcome.ofLine("sim --json --duration 3s").json();
        assertThat(run.propertyNames())
                .contains("format", "scenario", "total_packets", "fairness", "links", "flows", "findings");
        assertThat(run.at("/links/0").propertyNames()).contains("name", "utilization", "queues", "re_ecn");
        assertThat(run.at("/links/0/queues/0").propertyNames())
                .contains("name", "packets", "marked", "dropped", "delay_ms");
        assertThat(run.at("/links/0/queues/0/delay_ms").propertyNames())
                .containsExactly("mean", "p50", "p99", "p999", "max");
        assertThat(run.at("/flows/0").propertyNames())
                .contains(
                        "name",
                        "cc",
                        "goodput_mbps",
                        "packets",
                        "marked",
                        "lost",
                        "queue_delay_ms",
                        "rtt_ms",
                        "completion_ms");
        assertThat(run.at("/flows/0/completion_ms").isNull()).isTrue();
        assertThat(Stream.of(
                                "/format",
                                "/scenario/warmup",
                                "/scenario/rtt",
                                "/scenario/links/0/rate",
                                "/links/0/queues/0/name",
                                "/links/0/queues/1/name",
                                "/flows/0/cc",
                                "/flows/1/cc")
                        .map(pointer -> run.at(pointer).asString()))
                .containsExactly("1", "1s", "20ms", "100Mbit", "L", "C", "prague", "cubic");
        double a = run.at("/flows/0/goodput_mbps").asDouble();
        double b = run.at("/flows/1/goodput_mbps").asDouble();
        assertThat(run.get("fairness").asDouble()).isCloseTo((a + b) * (a + b) / (2 * (a * a + b * b)), offset(1e-5));
    }

    /** JSON's values are TOML's too, so a few lines of script turn a result back into a scenario file. */
    @Test
    void theResolvedScenarioGivesTheSameRun() throws IOException {
        Outcome original = Outcome.ofLine("sim --json " + EVERYTHING);
        JsonNode scenario = original.json().get("scenario");
        StringBuilder toml = new StringBuilder();
        appendValues(scenario, toml);
        for (String table : List.of("link", "tunnel", "flow")) {
            scenario.get(table + "s").forEach(item -> appendValues(item, toml.append("[[" + table + "]]\n")));
        }
        assertThat(Outcome.of("sim", Files.writeString(folder.resolve("s.toml"), toml), "--json")
                        .text())
                .isEqualTo(original.text());
    }

    private static void appendValues(JsonNode object, StringBuilder toml) {
        object.forEachEntry((key, value) -> {
            if (!value.isNull() && !List.of("links", "tunnels", "flows").contains(key)) {
                toml.append(key).append(" = ").append(value).append('\n');
            }
        });
    }

    @Test
    void flagsOverrideTheFileAndALinksFlagReachesEveryLink() throws URISyntaxException {
        JsonNode scenario = Outcome.of(
                        "sim",
                        stored("format-1.toml"),
                        "--json",
                        "--duration",
                        "2s",
                        "--warmup",
                        "0s",
                        "--rate",
                        "3Mbit",
                        "--set",
                        "link.2.rate=4Mbit",
                        "--aqm",
                        "pfifo",
                        "--flow",
                        "reno")
                .json()
                .get("scenario");
        assertThat(scenario.get("links").findValuesAsString("rate")).containsExactly("3Mbit", "4Mbit");
        assertThat(scenario.get("links").findValuesAsString("aqm")).hasSize(2).allMatch(aqm -> aqm.startsWith("pfifo"));
        assertThat(scenario.get("flows").findValuesAsString("cc")).containsExactly("reno");
        assertThat(scenario.get("rtt").asString()).isEqualTo("30ms");
    }

    @Test
    void aTraceOfOneLargeNumberRunsWithAWarning() throws IOException {
        Outcome outcome = Outcome.of("sim", "--trace", Files.writeString(folder.resolve("t"), "500000\n"), "--json");
        assertThat(outcome.json().at("/links/0/trace_mean_mbps").asDouble()).isEqualTo(24e-6);
        assertThat(outcome.json().get("findings").findValuesAsString("code")).contains("slow_link");
        assertThat(outcome.err()).contains("warning", "24 bit/s", "not a rate");
    }

    @Test
    void theTableShowsLinksQueuesFlowsAndFindings() {
        assertThat(Outcome.ofLine(
                                "sim --duration 3s --rate 12Mbit --aqm 'pfifo limit 50' --flow udp,rate=24Mbit,name=flood")
                        .text())
                .contains(
                        "Figures from 1.00 s to 3.00 s",
                        "Link bottleneck: 12 Mbit/s, pfifo, utilisation 100%",
                        "- Flow 'flood' does not respond")
                .containsPattern("flood +udp +11\\.8 ");
    }

    /** The stored files are never rewritten: a field may be added, but none may go or change its type or meaning. */
    @Test
    void aScenarioAndAResultOfFormat1KeepTheirMeaning() throws URISyntaxException {
        JsonNode then = new JsonMapper().readTree(stored("format-1.json"));
        JsonNode now = Outcome.of("sim", stored("format-1.toml"), "--json").json();
        assertStillHolds("", then, now);
        for (String figure : List.of(
                "/total_packets",
                "/links/0/utilization",
                "/links/1/capacity_mbps",
                "/flows/0/goodput_mbps",
                "/flows/0/rtt_ms/p50",
                "/flows/2/goodput_mbps")) {
            assertThat(now.at(figure).asDouble())
                    .as(figure)
                    .isCloseTo(then.at(figure).asDouble(), withinPercentage(10));
        }
    }

    private static void assertStillHolds(String path, JsonNode then, JsonNode now) {
        assertThat(now.getNodeType()).as(path).isEqualTo(then.getNodeType());
        if (then.isObject()) {
            then.forEachEntry((key, value) -> assertStillHolds(path + "/" + key, value, now.path(key)));
        } else if (then.isArray() && !path.equals("/findings")) {
            for (int i = 0; i < then.size(); i++) {
                assertStillHolds(path + "/" + i, then.get(i), now.path(i));
            }
        } else if (path.startsWith("/scenario") && !path.endsWith("aqm")) {
            assertThat(now).as(path).isEqualTo(then);
        }
    }
}
