package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.reecn.Sanction;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ReEcnCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String... args) {
        return Main.run(new PrintWriter(out), new PrintWriter(err), args);
    }

    private JsonNode json(String... args) {
        assertThat(run(args)).as(err::toString).isZero();
        return new JsonMapper().readTree(out.toString());
    }

    @Test
    void thePathExampleShowsWhatLiesDownstream() {
        JsonNode between =
                json("sim", "re-ecn-path", "--duration", "15s", "--json").at("/links/0/re_ecn");
        assertThat(between.get("upstream").asDouble()).isBetween(0.008, 0.012);
        assertThat(between.get("downstream").asDouble()).isBetween(0.018, 0.022);
        assertThat(between.get("whole_path").asDouble()).isBetween(0.0278, 0.0318);
    }

    @Test
    void inTheCheaterExampleEveryCheatIsSanctionedAndTheReportSaysWhy(@TempDir Path folder) throws IOException {
        Path report = folder.resolve("report.html");
        JsonNode users = json("sim", "re-ecn-cheater", "--json", "--report", report.toString())
                .get("users");
        assertThat(users.get(0).get("sanctioned").asLong()).isZero();
        for (int cheat = 1; cheat <= 3; cheat++) {
            assertThat(users.get(cheat).get("sanctioned").asLong()).isPositive();
            assertThat(users.get(cheat).get("goodput_mbps").asDouble())
                    .isLessThan(users.get(0).get("goodput_mbps").asDouble());
        }
        assertThat(report)
                .content()
                .contains(
                        "Congestion hop by hop",
                        "Congestion by user",
                        "<td class=\"text\">" + Sanction.NEGATIVE_SOURCE.reason());
    }

    @Test
    void thePolicingExampleSharesByUser() {
        JsonNode users = json("sim", "re-ecn-policing", "--json").get("users");
        assertThat(users.get(0).get("sanctioned").asLong()).isZero();
        assertThat(users.at("/1/sanctions/over_allowance").asLong()).isPositive();
        assertThat(users.at("/1/goodput_mbps").asDouble())
                .isLessThan(1.5 * users.at("/0/goodput_mbps").asDouble());
    }

    @Test
    void theTableShowsHopsAndUsers() {
        assertThat(run("sim", "re-ecn-path", "--duration", "1s")).isZero();
        assertThat(out.toString())
                .containsPattern("upstream +downstream +whole path")
                .containsPattern("senders +30 ");
    }

    @Test
    void outsideTheDomainTheFiguresAreNull() {
        JsonNode result = json("sim", "--duration", "1s", "--json");
        assertThat(result.at("/links/0/re_ecn").isNull()).isTrue();
        assertThat(result.at("/flows/0/re_ecn").isNull()).isTrue();
    }

    @Test
    void aPolicerOutsideTheDomainIsRefusedAtItsLine(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a.toml"), "[[link]]\nrate = \"1Mbit\"\npolicer = true\n");
        assertThat(run("sim", file.toString())).isEqualTo(2);
        assertThat(err.toString()).contains("line 3", "policer", "re-ECN domain");
    }
}
