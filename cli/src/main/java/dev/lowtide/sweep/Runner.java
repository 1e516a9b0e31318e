package dev.lowtide.sweep;

import dev.lowtide.config.Heap;
import dev.lowtide.engine.Simulation;
import dev.lowtide.output.OutputFile;
import dev.lowtide.param.BadInputException;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Does runs on a pool of threads, and saves each as it ends. A run that fails is recorded, and the others go on. */
public final class Runner {
    private final Plan plan;
    private final SweepFolder folder;
    private final BooleanSupplier interrupted;
    private final Consumer<String> failures;
    private final DoubleAdder costDone = new DoubleAdder();
    private final Queue<Integer> shortOfMemory = new ConcurrentLinkedQueue<>();
    private volatile boolean abandoned;

    /** {@code failures} hears of each failed run, on any thread. */
    public Runner(Plan plan, SweepFolder folder, BooleanSupplier interrupted, Consumer<String> failures) {
        this.plan = plan;
        this.folder = folder;
        this.interrupted = interrupted;
        this.failures = failures;
    }

    /** Returns when all are done, or soon after an interruption. {@code progress} hears the share done, on this thread. */
    public void run(List<Integer> runs, int jobs, DoubleConsumer progress) throws IOException, InterruptedException {
        double cost = runs.stream().mapToDouble(plan::cost).sum();
        Runnable tick = () -> progress.accept(Math.min(1, costDone.sum() / cost));
        // The longest go first, so that no core waits for one at the end.
        Queue<Integer> waiting = new ConcurrentLinkedQueue<>(runs.stream()
                .sorted(Comparator.comparingDouble(plan::cost).reversed())
                .toList());
        drain(waiting, Math.min(jobs, runs.size()), tick);
        // Whichever run finds the heap full need not be the one that filled it, so each gets a turn alone.
        drain(shortOfMemory, 1, tick);
    }

    private void drain(Queue<Integer> waiting, int threads, Runnable tick) throws IOException, InterruptedException {
        if (waiting.isEmpty()) {
            return;
        }
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            List<Future<Boolean>> workers = IntStream.range(0, threads)
                    .mapToObj(unused -> pool.submit(() -> work(waiting, threads == 1)))
                    .toList();
            pool.shutdown();
            while (!pool.awaitTermination(200, TimeUnit.MILLISECONDS)) {
                try {
                    tick.run();
                } catch (OutOfMemoryError full) {
                    // The run that filled the heap is about to fail, and free it.
                }
            }
            for (Future<Boolean> worker : workers) {
                worker.get();
            }
        } catch (ExecutionException e) {
            throw new IOException(
                    "the sweep stopped: " + describe(Objects.requireNonNullElse(e.getCause(), e))
                            + ". Finished runs are kept, and the same command does the rest",
                    e);
        }
    }

    private boolean work(Queue<Integer> waiting, boolean alone) throws IOException {
        boolean ended = false;
        try {
            for (Integer run = waiting.poll(); run != null && !isStopping(); run = waiting.poll()) {
                attempt(run, alone);
            }
            ended = true;
            return true;
        } finally {
            if (!ended) {
                abandoned = true;
            }
        }
    }

    private void attempt(int run, boolean alone) throws IOException {
        try {
            simulate(run);
        } catch (IOException | RuntimeException | VirtualMachineError | AssertionError | LinkageError e) {
            if (e instanceof OutOfMemoryError && !alone) {
                shortOfMemory.add(run);
                return;
            }
            folder.saveFailure(run, describe(e));
            failures.accept(plan.grid().describeRun(run) + " failed: " + describe(e));
        }
    }

    private void simulate(int run) throws IOException {
        double counted = 0;
        try {
            Scenario scenario = plan.scenario(run);
            Simulation simulation = new Simulation(scenario, null, Heap::check);
            while (simulation.step()) {
                if (isStopping()) {
                    return;
                }
                double share = (double) simulation.elapsedNanos() / (double) scenario.get(Scenario.DURATION);
                costDone.add((share - counted) * plan.cost(run));
                counted = share;
            }
            folder.save(run, simulation.result());
        } finally {
            costDone.add((1 - counted) * plan.cost(run));
        }
    }

    private boolean isStopping() {
        return abandoned || interrupted.getAsBoolean();
    }

    private static String describe(Throwable failure) {
        return switch (failure) {
            case OutOfMemoryError unused -> "out of memory; give Java more, as in LOWTIDE_JAVA_OPTS=-Xmx8g";
            case BadInputException e -> String.valueOf(e.getMessage());
            case UncheckedIOException e -> String.valueOf(e.getMessage());
            case IOException e -> "could not write to the folder: " + OutputFile.reason(e);
            default ->
                failure
                        + Stream.of(failure.getStackTrace())
                                .findFirst()
                                .map(frame -> " at " + frame)
                                .orElse("");
        };
    }
}
