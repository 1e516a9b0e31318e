package dev.lowtide.cli;

import java.io.PrintWriter;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Makes and prints lines on a thread of its own, so that a slow terminal never holds up packets. It drops a backlog. */
final class LinePrinter implements AutoCloseable {
    private static final int MAX_WAITING_LINES = 4096;

    private final PrintWriter out;
    private final ThreadPoolExecutor thread = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING_LINES),
            Thread.ofPlatform().name("lines").daemon().factory(),
            new ThreadPoolExecutor.DiscardPolicy());

    LinePrinter(PrintWriter out) {
        this.out = out;
        thread.prestartCoreThread();
    }

    void print(Supplier<String> line) {
        thread.execute(() -> {
            out.println(line.get());
            out.flush();
        });
    }

    /** Waits until all are printed. */
    @Override
    public void close() {
        thread.close();
    }
}
