package dev.lowtide.dashboard;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.lowtide.live.bridge.Reading;
import dev.lowtide.param.BadInputException;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.net.*;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.*;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Serves a live page at /, its news at /now, and Prometheus metrics at /metrics, on loopback alone. */
public final class Dashboard implements AutoCloseable {
    private static final long STEP_MILLIS = 500;
    private static final String TEXT = "text/plain; charset=utf-8";

    private final HttpServer server;
    private final String page;
    private final History history = new History();
    /** A thread for each request, so that a client that stalls holds up no other. */
    private final ExecutorService handlers = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("dashboard").daemon().factory());

    private final ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("sampler").daemon().factory());
    private volatile Supplier<Optional<Reading>> source = Optional::empty;

    /** Takes the port, so that a clash shows before anything starts. */
    public Dashboard(int port, String command, Scenario scenario) {
        if (port < 0 || port > 65_535) {
            throw new BadInputException(
                    "--dashboard: " + port + " is no port; give 1 to 65535, or 0 for any that is free");
        }
        page = DashboardPage.html(command, scenario);
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), port), 0);
        } catch (IOException e) {
            throw new BadInputException("--dashboard: cannot listen on 127.0.0.1:" + port + ": " + e.getMessage()
                    + "; choose another port, or in a new namespace run 'ip link set lo up'");
        }
        server.setExecutor(handlers);
        server.createContext("/", this::answer);
        server.start();
    }

    public String address() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
    }

    @SuppressWarnings("FutureReturnValueIgnored") // it runs until close
    public void show(Supplier<Optional<Reading>> readings) {
        source = readings;
        sampler.scheduleAtFixedRate(this::sample, 0, STEP_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void sample() {
        source.get().ifPresent(reading -> {
            synchronized (history) {
                history.add(reading);
            }
        });
    }

    private String news() {
        synchronized (history) {
            return DashboardPage.news(history).toString();
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String host = exchange.getRequestHeaders().getFirst("Host");
            // A page from elsewhere could reach loopback under a name of its own (DNS rebinding).
            if (host != null && !host.matches("(?i)(localhost|[\\d.]+|\\[[\\da-f:]+])(:\\d+)?")) {
                send(exchange, 403, TEXT, "Use " + address() + "\n");
            } else if (!exchange.getRequestMethod().matches("GET|HEAD")) {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                send(exchange, 405, TEXT, "Only GET and HEAD are served.\n");
            } else {
                switch (exchange.getRequestURI().getPath()) {
                    case "/" -> send(exchange, 200, "text/html; charset=utf-8", page);
                    case "/now" -> send(exchange, 200, "application/json", news());
                    case "/metrics" -> {
                        Optional<String> metrics = source.get().map(Prometheus::of);
                        send(
                                exchange,
                                metrics.isPresent() ? 200 : 503,
                                "text/plain; version=0.0.4; charset=utf-8",
                                metrics.orElse("The bottleneck is not running.\n"));
                    }
                    default -> send(exchange, 404, TEXT, "There are only /, /now and /metrics.\n");
                }
            }
        }
    }

    private static void send(HttpExchange exchange, int status, String type, String body) throws IOException {
        byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.getResponseHeaders().set("Cache-Control", "no-store");
        exchange.sendResponseHeaders(status, head ? -1 : bytes.length);
        if (!head) {
            exchange.getResponseBody().write(bytes);
        }
    }

    @Override
    public void close() {
        sampler.shutdownNow();
        server.stop(0);
        handlers.shutdownNow();
    }
}
