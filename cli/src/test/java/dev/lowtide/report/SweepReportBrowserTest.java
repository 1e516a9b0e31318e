package dev.lowtide.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.cli.Main;
import dev.lowtide.output.TextTable;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.WebElement;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class SweepReportBrowserTest {
    private static final String HOSTILE = "</script><b>x";
    private static final String BARS = "[...document.querySelector('.compare figure').querySelectorAll('.mark')]";
    private static Browser browser;
    private static JsonNode means;

    @TempDir
    static Path folder;

    @BeforeAll
    static void start() {
        browser = new Browser();
        StringWriter json = new StringWriter();
        String words = "sweep --duration 2s --vary rate 4Mbit 12Mbit --vary aqm dualpi2 pie --vary flow.1.name =1+1 "
                + HOSTILE + " --repeat 3 --show goodput_mbps,delay_p99_ms --json --out";
        assertThat(Main.run(
                        new PrintWriter(json),
                        new PrintWriter(new StringWriter()),
                        Stream.concat(Stream.of(words.split(" ")), Stream.of(folder.toString()))
                                .toArray(String[]::new)))
                .isZero();
        means = new JsonMapper().readTree(json.toString()).get("combinations");
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
        }
    }

    @BeforeEach
    void open() {
        browser.openAfresh(folder.resolve("report.html"));
    }

    @AfterEach
    void nothingWentWrongOrOut() {
        assertThat(browser.consoleErrors()).isEmpty();
        assertThat(browser.requests()).isEmpty();
    }

    private static void choose(String menu, String choice) {
        browser.find("select[aria-label='" + menu + "'] option").stream()
                .filter(option -> choice.equals(option.getDomProperty("text")))
                .findFirst()
                .ifPresentOrElse(WebElement::click, () -> Assertions.fail("no choice " + choice));
    }

    private static double goodput(int combination) {
        return means.get(combination).at("/figures/goodput_mbps/mean").doubleValue();
    }

    @Test
    void barsAreAsLongAsTheirMeansAndHaveIntervals() {
        assertThat(browser.find(".compare .mark")).hasSize(8);
        assertThat(browser.number("(bars => bars[3].getBBox().width / bars[0].getBBox().width)(" + BARS + ")"))
                .isCloseTo(goodput(6) / goodput(0), within(0.01));
        assertThat(browser.find(".compare .whisker")).isNotEmpty();
    }

    @Test
    void zoomsThePlotOfRuns() {
        assertThat(browser.colouredPixels()).hasSize(2).allMatch(count -> count > 50);
        browser.zoom(0);
        assertThat(browser.span(0)).isCloseTo(23 / 4.0, within(0.5));
    }

    @Test
    void theReaderChoosesTheChartTheKeysAndTheFigureAndNamesStayText() {
        choose("Chart", "heat map");
        choose("Rows", "flow.1.name");
        choose("rate", "12Mbit");
        String first = "document.querySelector('.compare figure svg').textContent";
        assertThat((String) browser.evaluate(first))
                .contains(HOSTILE, "=1+1", "rate: 12Mbit", TextTable.figure(goodput(4)));
        assertThat(browser.number("new Set(" + BARS + ".map(tile => tile.getAttribute('fill'))).size"))
                .isEqualTo(2);
        assertThat(browser.evaluate("[...document.querySelectorAll('b')].some(b => b.textContent.startsWith('x'))"))
                .isEqualTo(false);
        choose("Figure", "Total packets");
        assertThat((String) browser.evaluate(first))
                .contains(TextTable.figure(
                        means.get(4).at("/figures/total_packets/mean").doubleValue()));
    }

    @Test
    void fitsAPhoneAndSavesAChartFromTheDarkTheme(@TempDir Path downloads) throws Exception {
        browser.preferDark(true);
        browser.resize(360, 740);
        assertThat(browser.number("document.documentElement.scrollWidth")).isEqualTo(360);
        assertThat(browser.number("document.querySelector('.compare figure svg').clientWidth"))
                .isBetween(300.0, 360.0);
        browser.saveDownloadsIn(downloads);
        browser.click(browser.find("button[title='Save as a vector image']").getFirst());
        assertThat(RunReportBrowserTest.await(downloads.resolve("total-goodput-mbit-s.svg")))
                .content(StandardCharsets.UTF_8)
                .contains("Total goodput (Mbit/s)", "12Mbit", "rgb(0, 114, 178)");
    }
}
