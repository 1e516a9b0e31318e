package dev.lowtide.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.bridge.Direction;
import dev.lowtide.live.bridge.Incident;
import dev.lowtide.live.bridge.Reading;
import dev.lowtide.live.bridge.SelfCheck;
import dev.lowtide.metrics.QueueMeter;
import dev.lowtide.report.Browser;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DashboardTest {
    private final AtomicLong halfSeconds = new AtomicLong();
    private final Dashboard dashboard = new Dashboard(0, "shell", Scenario.of("rtt=20ms", "rate=50Mbit", "cubic"));

    /** Every half second, 1000 packets of 1500 bytes wait 2 ms each, and 10 are marked. */
    private Optional<Reading> next() {
        long n = halfSeconds.incrementAndGet();
        List<Long> buckets = new ArrayList<>(Collections.nCopies(Reading.BUCKET_NANOS.size() + 1, 0L));
        buckets.set(Reading.BUCKET_NANOS.indexOf(2_000_000L), 1000 * n);
        Reading.OfQueue queue = new Reading.OfQueue(
                "all",
                new QueueMeter.Totals(1000 * n, 1_500_000 * n, 10 * n, 0, 2e9 * (double) n),
                buckets,
                2_000_000_000L * n);
        return Optional.of(new Reading(
                500_000_000 * n,
                List.of(new Reading.OfLink("<b>\"up\"", 3e6 * (double) n, List.of(queue))),
                List.of(new Reading.OfFlow(
                        "up tcp a > b", Direction.UP, 1000 * n, 1_250_000 * n, 10 * n, 0, 2_000_000_000L * n)),
                new SelfCheck(1000 * n, 0, null, null, Map.of(Incident.OVERRUN, 0L))));
    }

    @AfterEach
    void stop() {
        dashboard.close();
    }

    private String ask(String request, String host) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.ofLiteral("127.0.0.1"),
                URI.create(dashboard.address()).getPort())) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.0\r\nHost: " + host + "\r\n\r\n").getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static void await(Browser browser, Predicate<Browser> condition) throws InterruptedException {
        for (int tries = 0; tries < 600 && !condition.test(browser); tries++) {
            Thread.sleep(100);
        }
    }

    @Test
    void thePageFollowsTheReadingsAndSaysWhenTheyEnd() throws InterruptedException {
        try (Browser browser = new Browser()) {
            browser.open(dashboard.address());
            dashboard.show(this::next);
            await(browser, page -> page.colouredPixels().stream().allMatch(pixels -> pixels > 100));
            assertThat(browser.colouredPixels()).hasSize(8).allMatch(pixels -> pixels > 100);
            assertThat(browser.text())
                    .containsPattern("<b>\"up\"\\s+24\\.0\\s+2\\.00\\s+20\\.0\\s")
                    .containsPattern("up tcp a > b\\s+20\\.0\\s+2\\.00\\s+20\\.0\\s");
            // Chromium remarks on this test's own reading of the pixels.
            assertThat(browser.consoleErrors()).allMatch(message -> message.contains("willReadFrequently"));
            assertThat(browser.requests()).containsOnly(dashboard.address() + "now");
            dashboard.close();
            await(browser, page -> page.text().contains("has stopped"));
            assertThat(browser.text()).contains("has stopped", "up tcp a > b");
        }
    }

    @Test
    void metricsFollowPrometheussTextFormat() {
        String labels = "link=\"<b>\\\"up\\\"\",queue=\"all\"";
        assertThat(Prometheus.of(next().orElseThrow()).lines())
                .allMatch(line -> line.matches("# (HELP|TYPE) lowtide_\\w+ .+|lowtide_\\w+(\\{.+})? [\\d.]+"))
                .doesNotHaveDuplicates()
                .containsSubsequence(
                        "lowtide_queue_marked_total{" + labels + "} 10",
                        "# TYPE lowtide_queue_delay_seconds histogram",
                        "lowtide_queue_delay_seconds_bucket{" + labels + ",le=\"0.001\"} 0",
                        "lowtide_queue_delay_seconds_bucket{" + labels + ",le=\"0.002\"} 1000",
                        "lowtide_queue_delay_seconds_bucket{" + labels + ",le=\"+Inf\"} 1000",
                        "lowtide_queue_delay_seconds_sum{" + labels + "} 2");
    }

    @ParameterizedTest
    @CsvSource({
        "GET /metrics, localhost:1, 200",
        "GET /metrics, other.example, 403",
        "POST /, localhost, 405",
        "GET /x, localhost, 404"
    })
    void itAnswersOnlyWhatItServes(String request, String host, int status) throws IOException {
        dashboard.show(this::next);
        assertThat(ask(request, host)).startsWith("HTTP/1.1 " + status);
    }
}
