package dev.lowtide.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows how far long work has come, on standard error: a bar on a terminal, and otherwise a line now and then. */
public final class Progress implements AutoCloseable {
    private static final long QUIET_NANOS = 2_000_000_000L;
    private static final long LINE_EVERY_NANOS = 10_000_000_000L;
    private static final int STEPS = 1000;

    private final PrintWriter err;
    private final String task;
    private final long startNanos = System.nanoTime();
    private long nextLineNanos = startNanos + QUIET_NANOS;
    private @Nullable ProgressBar bar;

    public Progress(PrintWriter err, String task) {
        this.err = err;
        this.task = task;
    }

    /** Reports the share that is done. Work that ends within two seconds shows nothing. */
    public void update(double share) {
        long nowNanos = System.nanoTime();
        if (bar != null) {
            bar.stepTo((long) (share * STEPS));
        } else if (nowNanos - nextLineNanos >= 0 && isTerminal()) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(STEPS)
                    .setStyle(ProgressBarStyle.ASCII)
                    .startsFrom((long) (share * STEPS), Duration.ofNanos(nowNanos - startNanos))
                    .setUpdateIntervalMillis(250)
                    .clearDisplayOnFinish()
                    .build();
        } else if (nowNanos - nextLineNanos >= 0) {
            nextLineNanos = nowNanos + LINE_EVERY_NANOS;
            String left = share > 0
                    ? ", about " + Math.round((double) (nowNanos - startNanos) * (1 - share) / share / 1e9) + " s left"
                    : "";
            err.println(task + ": " + (int) (100 * share) + "%" + left);
        }
    }

    private static boolean isTerminal() {
        return Optional.ofNullable(System.console())
                .filter(java.io.Console::isTerminal)
                .isPresent();
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
