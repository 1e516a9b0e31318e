package dev.lowtide.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class RunReportBrowserTest {
    private static final String HOSTILE = "</script><b>x";
    private static final int PLOTS = 6;
    private static final int TAIL = 3;
    private static Browser browser;

    @TempDir
    static Path folder;

    @BeforeAll
    static void start() {
        browser = new Browser();
        PrintWriter quiet = new PrintWriter(new StringWriter());
        assertThat(Main.run(
                        quiet,
                        quiet,
                        "sim",
                        "--duration",
                        "12s",
                        "--rate",
                        "40Mbit",
                        "--flow",
                        "prague,name=" + HOSTILE,
                        "--flow",
                        "cubic,name=\"=1+1\"",
                        "--report",
                        folder.resolve("run.html").toString()))
                .isZero();
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
        }
    }

    @BeforeEach
    void open() {
        browser.openAfresh(folder.resolve("run.html"));
    }

    @Test
    void drawsEveryPlotWithoutAnErrorOrARequest() {
        assertThat(browser.colouredPixels()).hasSize(PLOTS).allMatch(count -> count > 200);
        assertThat(browser.consoleErrors()).isEmpty();
        assertThat(browser.requests()).isEmpty();
    }

    @Test
    void namesStayText() {
        assertThat(browser.text()).contains(HOSTILE, "=1+1");
        assertThat(browser.evaluate("[...document.querySelectorAll('b')].some(b => b.textContent.startsWith('x'))"))
                .isEqualTo(false);
    }

    @Test
    void zoomingOnePlotMovesAllThoseOverTime() {
        browser.zoom(0);
        assertThat(browser.span(0)).isCloseTo(3, within(0.2));
        assertThat(browser.span(PLOTS - 1)).isEqualTo(browser.span(0));
        assertThat(browser.span(TAIL)).isCloseTo(4, within(0.3));
        browser.click(browser.find("button[title='Zoom out']").get(1));
        assertThat(browser.span(0)).isEqualTo(12);
        assertThat(browser.consoleErrors()).isEmpty();
    }

    @Test
    void followsTheDarkThemeAndFitsAPhone() {
        browser.preferDark(true);
        browser.resize(360, 740);
        assertThat(browser.number("getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] * 1"))
                .isLessThan(60);
        assertThat(browser.number("document.documentElement.scrollWidth")).isEqualTo(360);
        assertThat(browser.number("lowtide.plots[0].chart.width")).isBetween(300.0, 360.0);
        assertThat(browser.colouredPixels()).hasSize(PLOTS).allMatch(count -> count > 100);
        assertThat(browser.consoleErrors()).isEmpty();
    }

    @Test
    void savesAPlotAsAnImageWithItsLegend(@TempDir Path downloads) throws Exception {
        browser.saveDownloadsIn(downloads);
        browser.click(browser.find("button[title='Save as a vector image']").getFirst());
        Document drawing = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(await(downloads.resolve("throughput-and-capacity.svg")).toFile());
        assertThat(drawing.getDocumentElement().getTextContent()).contains("Rate (Mbit/s)", "Time (s)", HOSTILE);
        browser.click(browser.find("button[title='Save as a PNG image']").getFirst());
        assertThat(ImageIO.read(await(downloads.resolve("throughput-and-capacity.png"))
                                .toFile())
                        .getWidth())
                .isEqualTo(1920);
        assertThat(browser.consoleErrors()).isEmpty();
    }

    @Test
    void thePolicyStopsAScriptThatIsNotThePages() {
        browser.evaluate(
                "void document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = true'}))");
        assertThat(browser.evaluate("'ran' in window")).isEqualTo(false);
        assertThat(browser.consoleErrors()).anyMatch(error -> error.contains("Content Security Policy"));
    }

    static Path await(Path file) throws InterruptedException {
        for (int tries = 0; tries < 1200 && file.toFile().length() == 0; tries++) {
            Thread.sleep(50);
        }
        return file;
    }
}
