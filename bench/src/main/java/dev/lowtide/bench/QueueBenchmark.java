package dev.lowtide.bench;

import dev.lowtide.packet.Packet;
import dev.lowtide.queue.QueueType;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The cost of one packet's passage through a queue, in a JVM that has run every other queue through the same calls. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgsAppend = "-XX:+UseSerialGC")
public class QueueBenchmark {
    private static final int MIXING_STEPS = 50_000;

    /** A queue as a user would write it. */
    @Param("pfifo")
    public String queue = "";

    @Param({"10", "1000", "9000"})
    public int backlog;

    private @Nullable SteadyLoad load;

    /** Takes turns between all algorithms, so that the compiler cannot specialise the calls for one. */
    @Setup
    public void mixAlgorithms() {
        SteadyLoad measured = new SteadyLoad(queue, backlog);
        List<SteadyLoad> all = Stream.concat(
                        Stream.of(measured),
                        QueueType.catalog().all().stream().map(type -> new SteadyLoad(type.name(), 100)))
                .toList();
        for (int step = 0; step < MIXING_STEPS; step++) {
            for (SteadyLoad each : all) {
                each.step();
            }
        }
        load = measured;
    }

    /** A cost is only worth reporting if the queue really held its backlog. */
    @TearDown
    public void checkBacklog() {
        long held = Objects.requireNonNull(load).meanBacklogPackets();
        if (held < backlog / 2) {
            throw new IllegalStateException(
                    "'" + queue + "' held " + held + " packets of " + backlog + "; raise its limits");
        }
    }

    @Benchmark
    public @Nullable Packet packet() {
        return Objects.requireNonNull(load).step();
    }
}
