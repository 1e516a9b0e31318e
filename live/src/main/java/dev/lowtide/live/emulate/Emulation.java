package dev.lowtide.live.emulate;

import dev.lowtide.engine.Simulation;
import dev.lowtide.engine.Tap;
import dev.lowtide.event.EventQueue;
import dev.lowtide.live.bridge.LiveResult;
import dev.lowtide.live.bridge.SelfCheck;
import dev.lowtide.live.bridge.SelfMeter;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.Scheduling;
import dev.lowtide.result.Finding;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Runs a scenario on the real clock. Every packet crosses the kernel as real bytes on its way from a host to the
 * links, and again from the links to the other host, and arrives when it is read. The hosts, links and meters are the
 * simulator's, so every scenario runs.
 */
public final class Emulation implements AutoCloseable {
    /** Arrivals get a turn after this many events, so that a backlog of timers cannot fill the kernel's rings. */
    private static final int EVENTS_PER_TURN = 256;

    /** A run that falls this far behind the clock is no longer an emulation, and ends. */
    private static final long MAX_LAG_NANOS = 2_000_000_000L;

    private static final long MAX_SLEEP_NANOS = 20_000_000;
    private static final long MAX_CROSSING_NANOS = 50_000_000;
    private static final long REHEARSAL_NANOS = 1_000_000_000;

    private final KernelRouter router = new KernelRouter();
    private final Poller poller = new Poller(router.fds());

    /** Makes the namespace and its interfaces, which {@link #close} removes. */
    public Emulation() {}

    /** Waits for the packets that are due, or only pretends to. */
    private interface Clock {
        long nanos();

        void advanceTo(long nanos);
    }

    /**
     * Runs after a rehearsal of up to a second, which gets the code compiled. Both callbacks are called on a thread
     * with real-time priority, and must not wait.
     *
     * @param proceed is told the time now and then, and ends the run early by returning false
     */
    public LiveResult run(Scenario scenario, @Nullable Tap tap, LongPredicate proceed) {
        long rehearsalEndNanos = System.nanoTime() + REHEARSAL_NANOS;
        runInVirtualTime(scenario, nanos -> System.nanoTime() - rehearsalEndNanos < 0);
        RealClock clock = new RealClock();
        Run run = new Run(scenario, tap, clock);
        // An empty young generation puts off the first collection, which would stop the packets.
        System.gc();
        try (ExecutorService thread = Executors.newSingleThreadExecutor()) {
            return CompletableFuture.supplyAsync(
                            () -> {
                                Scheduling.favourThisThread();
                                clock.originNanos = System.nanoTime();
                                return run.play(proceed);
                            },
                            thread)
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error cause) {
                throw cause;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Sends the same real packets, but crossing the kernel takes no time, so the results are the simulator's. */
    LiveResult runInVirtualTime(Scenario scenario, LongPredicate proceed) {
        return new Run(scenario, null, new VirtualClock()).play(proceed);
    }

    private final class RealClock implements Clock {
        long originNanos;

        @Override
        public long nanos() {
            return System.nanoTime() - originNanos;
        }

        @Override
        public void advanceTo(long nanos) {
            long sleepNanos = nanos - nanos();
            if (sleepNanos > 0) {
                poller.await(Math.min(sleepNanos, MAX_SLEEP_NANOS));
            }
        }
    }

    private final class VirtualClock implements Clock {
        private long nowNanos;

        @Override
        public long nanos() {
            return nowNanos;
        }

        @Override
        public void advanceTo(long nanos) {
            poller.await(router.packetsHeld() > 0 ? MAX_SLEEP_NANOS : 0);
            nowNanos = poller.isReady(0) || poller.isReady(1) ? nowNanos : nanos;
        }
    }

    private final class Run {
        private final EventQueue events = new EventQueue();
        private final SelfMeter self = new SelfMeter();
        private final Clock clock;
        private final Simulation simulation;
        private final long lastNanos;

        Run(Scenario scenario, @Nullable Tap tap, Clock clock) {
            this.clock = clock;
            lastNanos = scenario.get(Scenario.DURATION) - 1;
            simulation = new Simulation(scenario, tap, events, destination -> (packet, dueNanos) -> {
                long nowNanos = clock.nanos();
                self.onDelivery(nowNanos - dueNanos);
                router.send(packet, destination, nowNanos, self);
            });
        }

        LiveResult play(LongPredicate proceed) {
            boolean keptPace = true;
            while (keptPace && events.nowNanos() < lastNanos && proceed.test(events.nowNanos())) {
                keptPace = turn();
            }
            router.clear();
            RunResult run = simulation.result();
            SelfCheck check = self.result();
            List<Finding> findings = new ArrayList<>();
            if (!keptPace) {
                findings.add(new Finding(
                        "fell_behind",
                        "The run fell 2 s behind the clock and was ended. Lower the rate, or use 'lowtide sim'."));
            }
            findings.addAll(check.findings());
            findings.addAll(run.findings());
            return new LiveResult(run.withFindings(findings), check);
        }

        /** Fires what is due, then takes an arrival or waits. Returns false if it has fallen too far behind. */
        private boolean turn() {
            long nowNanos = clock.nanos();
            boolean caughtUp = events.run(Math.min(nowNanos, lastNanos), EVENTS_PER_TURN);
            if (!caughtUp) {
                for (int left = router.packetsHeld(); left > 0; left--) {
                    router.deliver(events.nowNanos(), self);
                }
            } else if (!router.deliver(events.nowNanos(), self)) {
                router.giveUpBefore(nowNanos - MAX_CROSSING_NANOS, self);
                clock.advanceTo(Math.min(events.nextNanos(), lastNanos));
            }
            return nowNanos - events.nowNanos() < MAX_LAG_NANOS;
        }
    }

    @Override
    public void close() {
        poller.close();
        router.close();
    }
}
