package dev.lowtide.live.linux;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.*;

/**
 * A new, nameless network namespace. One thread lives in it and runs tasks: the devices, sockets, threads and
 * processes that a task makes belong to the namespace. Linux removes it when this and all of those are gone.
 */
public final class NetworkNamespace implements AutoCloseable {
    private static final int CLONE_NEWNET = 0x40000000;

    private final ExecutorService resident = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("namespace").daemon().factory());
    private final Path path;

    /** Makes a namespace whose only interface, loopback, is down. */
    public NetworkNamespace() {
        try {
            path = call(() -> {
                Libc libc = new Libc();
                libc.check(libc.call(Libc.function("unshare"), CLONE_NEWNET, 0, 0), "make a network namespace");
                return Path.of("/proc/thread-self").toRealPath().resolve("ns/net");
            });
        } catch (RuntimeException e) {
            resident.shutdown();
            throw e;
        }
    }

    /** The file that names the namespace to nsenter and ip, while this is open. */
    public Path path() {
        return path;
    }

    /** Runs a task inside and waits for it. Tasks run one at a time, so long work starts a thread of its own. */
    public <T> T call(Callable<T> task) {
        try {
            return CompletableFuture.supplyAsync(() -> unchecked(task), resident)
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException cause) {
                throw cause;
            }
            if (e.getCause() instanceof Error cause) {
                throw cause;
            }
            throw e;
        }
    }

    /** Runs lines of ip(8) inside. */
    public void ip(String... lines) {
        call(() -> SystemProgram.ip(lines));
    }

    private static <T> T unchecked(Callable<T> task) {
        try {
            return task.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        resident.shutdown();
    }
}
