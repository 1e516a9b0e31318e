package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.metrics.MessageMeter;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.path.PacketSink;
import dev.lowtide.reecn.Arrears;
import dev.lowtide.result.TransportResult;
import dev.lowtide.scenario.FlowSpec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Transfers that arrive at random (Poisson), with heavy-tailed (Pareto) sizes, each on a new connection. */
final class WebTraffic extends Event implements Flow {
    /** The tail is cut at this many times the smallest size, so that a run's mean comes near the one asked for. */
    private static final double SIZE_RANGE = 10_000;

    /** Under overload, transfers beyond this many at once are started and never complete. */
    private static final int MAX_OPEN = 10_000;

    private final FlowContext context;
    private final SeededRandom random;
    private final Arrears arrears = new Arrears();
    private final double meanGapNanos;
    private final double shape;
    private final double smallestBytes;
    private final double cutShare;

    /** By slot; a connection's number is its slot plus a multiple of {@link #MAX_OPEN}. */
    private final List<@Nullable TcpConnection> open = new ArrayList<>();

    private final ArrayDeque<Integer> freeSlots = new ArrayDeque<>();
    private long[] numbers = new long[16];
    private long started;
    private long retransmissions;
    private @Nullable TransportResult lastClosed;

    WebTraffic(FlowContext context) {
        this.context = context;
        FlowSpec spec = context.spec();
        random = context.random().derive("arrivals", 0);
        double meanBytes = (double) spec.get(FlowSpec.SIZE);
        meanGapNanos = meanBytes * 8e9 / (double) spec.get(FlowSpec.RATE);
        shape = spec.get(FlowSpec.SHAPE);
        cutShare = StrictMath.pow(SIZE_RANGE, -shape);
        smallestBytes = meanBytes * (shape - 1) / shape * (1 - cutShare) / (1 - cutShare * SIZE_RANGE);
        context.meter().messages();
        scheduleAfter(spec.get(FlowSpec.START));
    }

    @Override
    protected void fire(long nowNanos) {
        long bytes = Math.max(
                1, Math.round(smallestBytes * StrictMath.pow(1 - random.nextDouble() * (1 - cutShare), -1 / shape)));
        scheduleAfter(nowNanos);
        MessageMeter transfers = context.meter().messages();
        transfers.onStart();
        if (freeSlots.isEmpty() && open.size() == MAX_OPEN) {
            return;
        }
        if (freeSlots.isEmpty()) {
            freeSlots.push(open.size());
            open.add(null);
            numbers = open.size() > numbers.length ? Arrays.copyOf(numbers, 2 * numbers.length) : numbers;
        }
        int slot = freeSlots.pop();
        numbers[slot] = ++started * MAX_OPEN + slot;
        TcpConnection connection = new TcpConnection(
                context, context.keyOf(started), numbers[slot], 0, arrears, new TcpConnection.Progress() {
                    private boolean done;

                    @Override
                    public void onInOrder(long totalBytes, long arrivedNanos) {
                        if (totalBytes == bytes && !done) {
                            done = true;
                            transfers.onComplete(nowNanos, arrivedNanos);
                        }
                    }
                });
        open.set(slot, connection);
        connection.client.offer(bytes);
        connection.client.close();
        connection.sender.flush(nowNanos);
    }

    private void scheduleAfter(long nanos) {
        double nextNanos = (double) nanos - meanGapNanos * StrictMath.log(1 - random.nextDouble());
        if (nextNanos < (double) context.stopNanos()) {
            context.events().schedule(this, (long) nextNanos);
        }
    }

    @Override
    public PacketSink receiver() {
        return (packet, nowNanos) -> deliver(packet, nowNanos, true);
    }

    @Override
    public PacketSink sender() {
        return (packet, nowNanos) -> deliver(packet, nowNanos, false);
    }

    private void deliver(Packet packet, long nowNanos, boolean toReceiver) {
        int slot = (int) (packet.label.message % MAX_OPEN);
        TcpConnection connection = open.get(slot);
        if (connection == null || numbers[slot] != packet.label.message) {
            context.pool().release(packet);
            return;
        }
        (toReceiver ? connection.receiver : connection.sender).accept(packet, nowNanos);
        if (connection.isOver()) {
            connection.sender.retire();
            connection.receiver.retire();
            lastClosed = connection.result();
            retransmissions += lastClosed.retransmissions();
            open.set(slot, null);
            freeSlots.push(slot);
        }
    }

    @Override
    public TransportResult transport() {
        return new TransportResult(
                lastClosed == null ? null : lastClosed.feedback(),
                lastClosed == null ? null : lastClosed.fault(),
                context.meter().meanFallback(),
                retransmissions);
    }
}
