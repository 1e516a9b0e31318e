package dev.lowtide.live.datagram;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.result.Delay;
import dev.lowtide.result.Finding;
import dev.lowtide.tcp.EcnFault;
import dev.lowtide.udp.IncomingStream;
import dev.lowtide.udp.OutgoingStream;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.Responder;
import dev.lowtide.udp.TestStream;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A client's test stream on a real socket, from its first packet to its figures. */
public final class StreamRun {
    /** The longest that a request to stop goes unnoticed. */
    private static final long STEP_NANOS = 100_000_000;

    private final SocketDriver driver;
    private final StreamMeter meter = new StreamMeter(0);
    private final TestStream stream;
    private final long durationNanos;
    private long endNanos;

    /** In {@code reverse}, the peer is asked to send. */
    public StreamRun(SocketDriver driver, InetSocketAddress peer, Request request, boolean reverse) {
        this.driver = driver;
        FlowKey flow = driver.socket(0).flowTo(peer);
        // The time counts from the first answer, which may take a few tries.
        Request endless = request.with(request.capKilobitsPerSecond(), Request.ENDLESS);
        stream = reverse
                ? new IncomingStream(flow, request, meter, 0)
                : new OutgoingStream(flow, endless, 1, 0, meter, 0);
        durationNanos = request.durationMillis() * 1_000_000L;
    }

    /** Returns whether the peer answered in time. */
    public boolean awaitAnswer(BooleanSupplier interrupted) {
        BooleanSupplier done = () -> stream.heardNanos() != Long.MIN_VALUE || interrupted.getAsBoolean();
        runUntil(driver.nowNanos() + TestStream.PATIENCE_NANOS, done);
        return stream.heardNanos() != Long.MIN_VALUE;
    }

    /** Runs the stream to its end, or until the peer has been silent for long. */
    public void measure(
            long warmupNanos,
            long intervalNanos,
            Consumer<StreamMeter.Figures> intervals,
            BooleanSupplier interrupted) {
        long startNanos = driver.nowNanos();
        meter.begin(startNanos);
        endNanos = startNanos + durationNanos;
        long warmNanos = warmupNanos == 0 ? Endpoint.NEVER : startNanos + warmupNanos;
        BooleanSupplier done = () -> interrupted.getAsBoolean() || silenceNanos() > Responder.SILENCE_NANOS;
        for (long tickNanos = startNanos; tickNanos < endNanos; ) {
            tickNanos = Math.min(endNanos, tickNanos + intervalNanos);
            if (warmNanos <= tickNanos) {
                runUntil(warmNanos, done);
                if (!done.getAsBoolean()) {
                    meter.endWarmup(driver.nowNanos());
                }
                warmNanos = Endpoint.NEVER;
            }
            runUntil(tickNanos, done);
            endNanos = done.getAsBoolean() ? driver.nowNanos() : endNanos;
            intervals.accept(meter.takeInterval(driver.nowNanos()));
        }
        stream.stop(driver.nowNanos());
        runUntil(Endpoint.NEVER, () -> stream.isOver(driver.nowNanos()));
    }

    private void runUntil(long untilNanos, BooleanSupplier done) {
        do {
            driver.run(stream, Math.min(untilNanos, driver.nowNanos() + STEP_NANOS), done);
        } while (driver.nowNanos() < untilNanos && !done.getAsBoolean());
    }

    private long silenceNanos() {
        return driver.nowNanos() - stream.heardNanos();
    }

    public boolean fellSilent() {
        return endNanos - stream.heardNanos() > TestStream.PATIENCE_NANOS;
    }

    public StreamMeter.Figures total() {
        return meter.total(endNanos);
    }

    public @Nullable Delay rtt() {
        return meter.rtt();
    }

    public List<Finding> findings() {
        List<Finding> findings = new ArrayList<>();
        if (fellSilent()) {
            findings.add(new Finding("responder_silent", "The responder stopped answering before the end."));
        }
        if (stream instanceof OutgoingStream outgoing) {
            outgoing.sender()
                    .ecnFault()
                    .ifPresent(fault -> findings.add(new Finding(
                            fault == EcnFault.BLOCKED ? "blocked" : "bleached",
                            "The path "
                                    + (fault == EcnFault.BLOCKED
                                            ? "drops ECN-capable packets"
                                            : "changes the ECN field")
                                    + ", so the stream went on without ECN. 'lowtide probe' says more.")));
        }
        return findings;
    }
}
