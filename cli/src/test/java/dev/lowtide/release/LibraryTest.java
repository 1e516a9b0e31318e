package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Separate Maven projects on Java 17, made from the docs' own text. */
@ExtendWith(FreshClone.Shared.class)
class LibraryTest {
    private final Bash bash;

    LibraryTest(FreshClone clone) {
        assertThat(clone.install.status()).as(clone.install.toString()).isZero();
        bash = clone.elsewhere();
    }

    @ParameterizedTest
    @CsvSource({
        "core, cc/CongestionControl",
        "sim, engine/Simulation",
        "capture, capture/file/PcapWriter",
        "live, live/linux/TunDevice"
    })
    void aModuleInstallsWithSourcesAndJavadoc(String module, String type) {
        Bash installed = bash.with("cd \"$repository\"/dev/lowtide/lowtide-" + module + "/*/");
        assertThat(installed.output("\"$jdk25/bin/jar\" tf *-sources.jar")).contains(type + ".java");
        assertThat(installed.output("\"$jdk25/bin/jar\" tf *-javadoc.jar")).contains(type + ".html");
    }

    @Test
    void coresJavadocShowsOnlyWhatIsPromised() {
        assertThat(bash.output("\"$jdk25/bin/jar\" tf \"$repository\"/dev/lowtide/lowtide-core/*/*-javadoc.jar"))
                .doesNotContain("dev/lowtide/tcp/");
    }

    @Test
    void anotherTransportEmbedsPrague() throws IOException {
        String printed = perform(Block.of("docs/embedding.md"));
        Matcher figures = Pattern.compile("(\\d+)% of the link, (\\d+) us").matcher(printed);
        assertThat(figures.find()).as(printed).isTrue();
        assertThat(Integer.parseInt(figures.group(1))).isBetween(90, 100);
        assertThat(Integer.parseInt(figures.group(2))).isLessThan(1200);
    }

    @Test
    void aQueueAndAControlFromAJarRunInSimAndShell() throws IOException {
        bash.require("command -v ping", "needs ping from the package iputils-ping");
        Stream<Block> pom = Block.of("docs/embedding.md").stream()
                .filter(block -> block.file().equals("pom.xml"));
        String printed =
                perform(Stream.concat(pom, Block.of("CONTRIBUTING.md").stream()).toList());
        assertThat(printed).contains("the wait at which every packet is marked");

        JsonNode simulated = new JsonMapper().readTree(bash.folder().resolve("simulated.json"));
        assertThat(simulated.at("/flows/0/cc").asString()).isEqualTo("aimd");
        assertThat(simulated.at("/flows/0/marked").asLong()).isPositive();
        assertThat(simulated.at("/links/0/utilization").asDouble()).isGreaterThan(0.7);

        // The pings wait 11 ms each behind one another, so that all from the third on are past the ramp's top.
        JsonNode real = new JsonMapper().readTree(bash.folder().resolve("real.json"));
        assertThat(real.get("scenario").toString()).contains("ramp");
        assertThat(real.get("links").findValues("marked").stream()
                        .mapToLong(JsonNode::asLong)
                        .sum())
                .isGreaterThanOrEqualTo(10);
    }

    private String perform(List<Block> blocks) throws IOException {
        String find = "dirname $(grep -ls '^JAVA_VERSION=\"17' /usr/lib/jvm/*/release | head -1)";
        bash.require("test -x $(" + find + ")/bin/javac", "needs JDK 17 from the package openjdk-17-jdk-headless");
        Bash java17 = bash.with(
                        "export JAVA_HOME=" + bash.output(find + " || true").strip())
                .with("""
                export PATH=$JAVA_HOME/bin:$clone:$PATH LOWTIDE_JDK_DIRS=${jdk25%/*}
                export MAVEN_OPTS="-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 $MAVEN_OPTS"
                """);
        StringBuilder printed = new StringBuilder();
        for (Block block : blocks) {
            printed.append(block.perform(java17));
        }
        return printed.toString();
    }
}
