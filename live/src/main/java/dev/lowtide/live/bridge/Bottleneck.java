package dev.lowtide.live.bridge;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.Port;
import dev.lowtide.live.linux.Scheduling;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The simulator's links between two ports, on a thread of their own and on the real clock. The model keeps exact time:
 * a late wake-up delays the packets that were due, but costs no capacity and does not disturb the queue's state.
 *
 * <p>{@link #start} it, and {@link #finish} it for the results. The caller still owns the ports.
 */
public final class Bottleneck implements AutoCloseable {
    /** The longest duration that a scenario can have, which stands for no limit. */
    public static final long UNLIMITED_NANOS = TimeUnit.HOURS.toNanos(1000);

    /** Above this rate, offloads save more than they blur. */
    private static final double OFFLOAD_BITS_PER_SECOND = 300e6;

    private static final long DRAIN_PAUSE_NANOS = 2_000_000;

    private final Port near;
    private final Port far;
    private final Poller poller;
    private final Forwarder forwarder;
    private final SleepPlan plan = new SleepPlan();
    private final Thread thread =
            Thread.ofPlatform().name("bottleneck").daemon().unstarted(this::run);
    private final Queue<CompletableFuture<Reading>> requests = new ConcurrentLinkedQueue<>();
    private final CountDownLatch running = new CountDownLatch(1);
    private final long overrunsBefore;
    private long originNanos;
    private long originEpochNanos;
    private volatile boolean stopping;
    private volatile boolean empty = true;
    private volatile @Nullable Throwable failure;
    private boolean closed;

    private Bottleneck(Layout layout, Port near, Port far, boolean joins, @Nullable FrameTap tap) {
        this.near = near;
        this.far = far;
        forwarder = new Forwarder(
                layout,
                near,
                far,
                joins,
                this::elapsedNanos,
                tap == null
                        ? null
                        : (nanos, bytes, at, length) -> tap.see(originEpochNanos + nanos, bytes, at, length));
        poller = new Poller(near.fd(), far.fd());
        Rehearsal.run(layout, List.of(near, far), joins, poller);
        // An empty young generation puts off the first collection, which would stop the packets.
        System.gc();
        overrunsBefore = near.overruns() + far.overruns();
    }

    /** Whether a layout is fast enough to want offloads at its ports. */
    public static boolean wantsOffloads(Layout layout) {
        return layout.peakBitsPerSecond() > OFFLOAD_BITS_PER_SECOND;
    }

    /**
     * Warms the code up, which takes a fraction of a second, and then starts the clock.
     *
     * @param joins whether TCP segments that are due together may leave in one write
     * @param tap sees each frame as it leaves
     */
    public static Bottleneck start(Layout layout, Port near, Port far, boolean joins, @Nullable FrameTap tap) {
        Bottleneck bottleneck = new Bottleneck(layout, near, far, joins, tap);
        Instant now = Instant.now();
        bottleneck.originEpochNanos = TimeUnit.SECONDS.toNanos(now.getEpochSecond()) + now.getNano();
        bottleneck.originNanos = System.nanoTime();
        bottleneck.thread.start();
        try {
            bottleneck.running.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return bottleneck;
    }

    /** The model's time. */
    public long elapsedNanos() {
        return System.nanoTime() - originNanos;
    }

    /** False once it has finished or failed; {@link #failure} then says why. */
    public boolean isRunning() {
        return thread.isAlive();
    }

    private void run() {
        try {
            Scheduling.favourThisThread();
            running.countDown();
            while (!stopping) {
                turn();
            }
            forwarder.deliver();
        } catch (RuntimeException | Error e) {
            failure = e;
        } finally {
            running.countDown();
        }
    }

    /** A method of its own, so that it is compiled without waiting for the loop around it. */
    private void turn() {
        long nextNanos = forwarder.deliver();
        empty = forwarder.framesInside() == 0;
        for (CompletableFuture<Reading> request = requests.poll(); request != null; request = requests.poll()) {
            request.complete(forwarder.reading());
        }
        boolean unread = forwarder.hasUnread(Direction.UP) || forwarder.hasUnread(Direction.DOWN);
        poller.await(unread ? 0 : plan.sleepNanos(elapsedNanos(), nextNanos, !empty));
        if (poller.isReady(0) || forwarder.hasUnread(Direction.UP)) {
            forwarder.receive(Direction.UP);
        }
        if (poller.isReady(1) || forwarder.hasUnread(Direction.DOWN)) {
            forwarder.receive(Direction.DOWN);
        }
    }

    /** The counters now; empty once it has stopped. Any thread may ask. */
    public Optional<Reading> read() {
        CompletableFuture<Reading> request = new CompletableFuture<>();
        requests.add(request);
        poller.wake();
        while (!request.isDone() && isRunning()) {
            LockSupport.parkNanos(DRAIN_PAUSE_NANOS);
        }
        if (!request.isDone() || stopping) {
            return Optional.empty();
        }
        Reading reading = request.join();
        return Optional.of(new Reading(
                reading.elapsedNanos(),
                reading.links(),
                reading.flows(),
                reading.self().withOverruns(overruns())));
    }

    /** Waits until no packet is on its way, or for the time given, so that a program's last words arrive. */
    public void drain(long limitNanos) {
        long untilNanos = elapsedNanos() + limitNanos;
        for (int calm = 0; calm < 3 && isRunning() && elapsedNanos() < untilNanos; calm = empty ? calm + 1 : 0) {
            LockSupport.parkNanos(DRAIN_PAUSE_NANOS);
        }
    }

    /** Stops, and returns the results. Call it once. */
    public LiveResult finish() {
        stop();
        if (failure != null && !(failure instanceof LinuxException)) {
            throw new IllegalStateException("the bottleneck failed", failure);
        }
        return forwarder.result(overruns());
    }

    /** What stopped it early, such as an interface that went away. The results up to then still hold. */
    public Optional<LinuxException> failure() {
        return failure instanceof LinuxException cause ? Optional.of(cause) : Optional.empty();
    }

    private long overruns() {
        return Math.max(0, near.overruns() + far.overruns() - overrunsBefore);
    }

    private void stop() {
        stopping = true;
        poller.wake();
        while (thread.isAlive()) {
            LockSupport.parkNanos(DRAIN_PAUSE_NANOS / 4);
        }
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            stop();
            poller.close();
            forwarder.close();
        }
    }
}
