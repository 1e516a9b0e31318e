package dev.lowtide.cli;

import dev.lowtide.live.datagram.StreamMeter;
import dev.lowtide.live.linux.UdpSocket;
import dev.lowtide.output.StreamOutput;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.udp.FlowObserver;
import dev.lowtide.udp.Responder;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Meters a responder's streams, and prints a line for each every second and at its end. */
final class ClientLog implements Responder.Listener {
    /** A crowd must not flood the terminal. */
    private static final int MAX_LINES_PER_SECOND = 32;

    private record Active(boolean sending, StreamMeter meter) {}

    private final LinePrinter lines;
    private final LongSupplier clock;
    private final Map<FlowKey, Active> active = new LinkedHashMap<>();
    private final ArrayDeque<StreamOutput.Flow> ended = new ArrayDeque<>();
    private boolean headed;
    private long linesThisSecond;

    ClientLog(LinePrinter lines, LongSupplier clock) {
        this.lines = lines;
        this.clock = clock;
    }

    @Override
    public FlowObserver onStart(FlowKey flow, boolean sending) {
        StreamMeter meter = new StreamMeter(clock.getAsLong());
        active.put(flow, new Active(sending, meter));
        return meter;
    }

    @Override
    public void onEnd(FlowKey flow, FlowObserver observer) {
        Active stream = Objects.requireNonNull(active.remove(flow));
        StreamOutput.Flow result = new StreamOutput.Flow(
                name(flow, stream),
                null,
                stream.sending(),
                stream.meter().total(0),
                stream.meter().rtt());
        ended.add(result);
        if (ended.size() > Responder.MAX_CLIENTS) {
            ended.remove();
        }
        print(() -> StreamOutput.totalLine(result, result.name() + " in all"));
    }

    void printInterval() {
        long nowNanos = clock.getAsLong();
        active.forEach((flow, stream) -> {
            StreamMeter.Figures figures = stream.meter().takeInterval(nowNanos);
            if (figures.packets() > 0) {
                print(() -> StreamOutput.line(figures, name(flow, stream)));
            }
        });
        long omitted = linesThisSecond - MAX_LINES_PER_SECOND;
        if (omitted > 0) {
            lines.print(() -> "and " + omitted + " more");
        }
        linesThisSecond = 0;
    }

    /** Ends every stream, and returns the latest. */
    Collection<StreamOutput.Flow> finish() {
        List.copyOf(active.keySet()).forEach(flow -> onEnd(flow, FlowObserver.NONE));
        return ended;
    }

    private void print(Supplier<String> line) {
        if (!headed) {
            headed = true;
            lines.print(() -> StreamOutput.heading("stream"));
        }
        if (++linesThisSecond <= MAX_LINES_PER_SECOND) {
            lines.print(line);
        }
    }

    private static String name(FlowKey flow, Active stream) {
        return (stream.sending() ? "to " : "from ")
                .concat(UdpSocket.describe(flow.destination(), flow.destinationPort()));
    }
}
