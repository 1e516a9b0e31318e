package dev.lowtide.cli;

import java.time.Duration;

/**
 * Turns Ctrl-C into a request to stop, so that a command can still give its results. While one is open, the JVM's
 * shutdown waits for the command to end.
 */
public final class Interruption implements AutoCloseable {
    /** A command that does not stop in this time is cut off. */
    private static final long GRACE_SECONDS = 30;

    private final Thread hook = new Thread(this::holdShutdown);
    private final Thread command = Thread.currentThread();
    private volatile boolean requested;

    public Interruption() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    public boolean isRequested() {
        return requested;
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            requested = true;
        }
    }

    /** Ends the process. After a signal, the main thread just returns, and the status is the signal's. */
    static void exit(int status) {
        Interruption probe;
        try {
            probe = new Interruption();
        } catch (IllegalStateException shuttingDown) {
            return;
        }
        probe.close();
        if (!probe.requested) {
            System.exit(status);
        }
    }

    private void holdShutdown() {
        requested = true;
        try {
            command.join(Duration.ofSeconds(GRACE_SECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
