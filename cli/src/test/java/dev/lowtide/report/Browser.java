package dev.lowtide.report;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The system's Chromium, headless, for tests of pages. Starting one takes seconds, so share it within a test class. */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;
    private String address = "";

    /** Skips the test where there is no Chromium, or fails it under CI. */
    public Browser() {
        ChromeOptions options = new ChromeOptions();
        options.setBinary(program("chromium", "chromium-browser", "google-chrome"));
        // Containers have no sandbox to offer, and the browser itself must not call home.
        options.addArguments(
                "--headless=new",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-dev-shm-usage",
                "--hide-scrollbars",
                "--disable-component-update",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        LoggingPreferences logs = new LoggingPreferences();
        logs.enable(LogType.BROWSER, Level.WARNING);
        logs.enable(LogType.PERFORMANCE, Level.ALL);
        options.setCapability("goog:loggingPrefs", logs);
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(program("chromedriver"))
                        .withTimeout(Duration.ofMinutes(1))
                        .build(),
                options);
        resize(1200, 900);
    }

    public void open(Path page) {
        open(page.toUri().toString());
    }

    /** Opens a page in the usual size and colours, whatever an earlier test chose. */
    public void openAfresh(Path page) {
        resize(1200, 900);
        preferDark(false);
        open(page);
    }

    public void open(String url) {
        driver.get("about:blank");
        consoleErrors();
        requests();
        address = url;
        driver.get(url);
        settle();
    }

    public void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        settle();
    }

    public void preferDark(boolean dark) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
        settle();
    }

    public void saveDownloadsIn(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** Errors and warnings since the page was opened, or since the last call. */
    public List<String> consoleErrors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    /** What the page asked for besides itself and its inline data, since it was opened or since the last call. */
    public List<String> requests() {
        JsonMapper json = new JsonMapper();
        return driver.manage().logs().get(LogType.PERFORMANCE).getAll().stream()
                .map(entry -> json.readTree(entry.getMessage()).path("message"))
                .filter(event -> event.path("method").asString().equals("Network.requestWillBeSent"))
                .map(event -> event.at("/params/request/url"))
                .map(JsonNode::asString)
                .filter(url -> !url.equals(address) && !url.startsWith("data:"))
                .toList();
    }

    /** The value of a JavaScript expression. */
    public Object evaluate(String expression) {
        return driver.executeScript("return " + expression);
    }

    public double number(String expression) {
        return ((Number) evaluate(expression)).doubleValue();
    }

    /** The text that a reader sees. */
    public String text() {
        return (String) evaluate("document.body.innerText");
    }

    public List<WebElement> find(String selector) {
        return driver.findElements(By.cssSelector(selector));
    }

    public void click(WebElement element) {
        driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", element);
        element.click();
        settle();
    }

    /** For each plot, how many of its pixels have a colour; axes and grids are grey. */
    public List<Long> colouredPixels() {
        List<?> counts = (List<?>) evaluate("""
                [...document.querySelectorAll('.plot canvas')].map(canvas => {
                  const p = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
                  let count = 0;
                  for (let i = 0; i < p.length; i += 4) {
                    if (p[i + 3] > 60 && Math.max(p[i], p[i + 1], p[i + 2]) - Math.min(p[i], p[i + 1], p[i + 2]) > 60) count++;
                  }
                  return count;
                })""");
        return counts.stream().map(Long.class::cast).toList();
    }

    /** The width of a plot's x axis, in its own unit. */
    public double span(int plot) {
        return number("(x => x.max - x.min)(lowtide.plots[" + plot + "].chart.scales.x)");
    }

    /** Drags the mouse over the third quarter of a plot. */
    public void zoom(int plot) {
        WebElement area = find(".plot .u-over").get(plot);
        driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", area);
        settle();
        int eighth = area.getSize().getWidth() / 8;
        new Actions(driver)
                .moveToElement(area)
                .clickAndHold()
                .moveByOffset(eighth, 0)
                .moveByOffset(eighth, 0)
                .release()
                .perform();
        settle();
    }

    /** A PNG of what is in view. */
    public byte[] screenshot() {
        return driver.getScreenshotAs(OutputType.BYTES);
    }

    /** Waits until what the last action set off has been drawn. */
    private void settle() {
        driver.executeAsyncScript(
                "requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(arguments[0])))");
    }

    private static File program(String... names) {
        Optional<File> found = Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst();
        String reason = names[0] + " is not installed (Debian: chromium and chromium-driver)";
        Assumptions.assumeTrue(found.isPresent() || "true".equals(System.getenv("CI")), reason);
        return found.orElseThrow(() -> new AssertionError(reason));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
