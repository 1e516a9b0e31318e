package dev.lowtide.live.socket;

import dev.lowtide.live.datagram.SocketDriver;
import dev.lowtide.live.linux.Libc;
import dev.lowtide.udp.DatagramEndpoint;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedChannelException;
import java.util.Objects;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs an endpoint on a thread of its own, so that its feedback and pacing do not wait for the application. */
final class SessionThread {
    private final SocketDriver driver;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private @Nullable Thread thread;
    private @Nullable RuntimeException failure;
    private boolean closed;

    SessionThread(SocketDriver driver) {
        this.driver = driver;
    }

    void start(String name, DatagramEndpoint endpoint) {
        thread = Thread.ofPlatform().name(name).daemon().start(() -> run(endpoint));
    }

    private void run(DatagramEndpoint endpoint) {
        new Libc().sharpenTimers();
        try (driver) {
            for (long deadlineNanos = 0; ; ) {
                driver.await(deadlineNanos);
                lock.lock();
                try {
                    if (closed) {
                        return;
                    }
                    driver.work(endpoint);
                    deadlineNanos = endpoint.nextDeadlineNanos();
                    changed.signalAll();
                } finally {
                    lock.unlock();
                }
            }
        } catch (RuntimeException e) {
            end(e);
        } finally {
            end(null);
        }
    }

    /** Runs something on the endpoint's state. */
    <T> T read(Supplier<T> reading) {
        lock.lock();
        try {
            return reading.get();
        } finally {
            lock.unlock();
        }
    }

    /** Waits until {@code ready}, then returns what {@code action} does; or null if the time ran out. */
    <T> @Nullable T when(BooleanSupplier ready, long timeoutNanos, Supplier<T> action) throws IOException {
        lock.lock();
        try {
            for (long leftNanos = timeoutNanos; ; leftNanos = changed.awaitNanos(leftNanos)) {
                if (closed) {
                    throw failure == null ? new ClosedChannelException() : new IOException(failure);
                }
                if (ready.getAsBoolean()) {
                    return action.get();
                }
                if (leftNanos <= 0) {
                    return null;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            lock.unlock();
        }
    }

    private void end(@Nullable RuntimeException cause) {
        lock.lock();
        try {
            failure = closed ? failure : cause;
            closed = true;
            changed.signalAll();
        } finally {
            lock.unlock();
        }
    }

    /** Returns when the socket is closed, unless the caller is interrupted first. */
    void close() {
        end(null);
        driver.wake();
        try {
            Objects.requireNonNull(thread).join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
