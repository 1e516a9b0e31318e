package dev.lowtide.bench;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Parameter;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Keeps one queue at a fixed backlog, with 64 flows of Not-ECT, ECT(0) and ECT(1) packets. */
final class SteadyLoad implements QueueListener {
    private static final int PACKET_BYTES = 1500;
    private static final int FLOWS = 64;
    private static final Ecn[] CODEPOINTS = {Ecn.ECT1, Ecn.ECT0, Ecn.ECT1, Ecn.NOT_ECT};

    /** The time in which the backlog drains, whatever its size, so that only the size differs between runs. */
    private static final long DELAY_NANOS = 15_000_000;

    private final PacketPool pool = new PacketPool();
    private final FlowKey[] flows = new FlowKey[FLOWS];
    private final SeededRandom random = new SeededRandom(1);
    private final QueueDiscipline queue;
    private final int backlogPackets;
    private final long packetNanos;
    private long nowNanos;
    private long steps;
    private long heldSum;

    SteadyLoad(String line, int backlogPackets) {
        this.backlogPackets = backlogPackets;
        packetNanos = DELAY_NANOS / backlogPackets;
        Arrays.setAll(flows, port -> new FlowKey(FlowKey.TCP, Address.ipv4(1), port, Address.ipv4(2), 443));
        queue = withRoom(line, backlogPackets).create(new QueueContext(PACKET_BYTES, new SeededRandom(2), this));
    }

    /**
     * Sizes the limits that the line leaves open, so that the queue can hold the backlog. The word BACKLOG stands for
     * its size: with {@code limit BACKLOG} nothing leaves and every arrival overflows.
     */
    static QueueSpec withRoom(String line, int backlogPackets) {
        long bytes = (long) backlogPackets * PACKET_BYTES;
        if (line.equals("red")) {
            // The average then lies between the thresholds.
            return QueueSpec.parse("red ecn adaptive avpkt 1500 ewma 5 limit " + 6 * bytes);
        }
        QueueSpec spec = QueueSpec.parse(line.replace("BACKLOG", Integer.toString(backlogPackets)));
        for (Parameter<?> parameter : spec.type().parameters()) {
            if (parameter.name().equals("limit") && !spec.settings().isGiven(parameter)) {
                long room = parameter.kind().label().equals("SIZE") ? bytes : backlogPackets;
                return new QueueSpec(spec.type(), spec.settings().withText(parameter, Long.toString(2 * room)));
            }
        }
        return spec;
    }

    /** Offers one packet, and sends one unless the queue is short of its backlog. */
    @Nullable
    Packet step() {
        int flow = (int) random.below(FLOWS);
        Packet arrival = pool.acquire();
        arrival.flow = flows[flow];
        arrival.ecn = CODEPOINTS[flow % CODEPOINTS.length];
        arrival.ipBytes = PACKET_BYTES;
        arrival.linkBytes = PACKET_BYTES;
        arrival.enqueuedNanos = nowNanos;
        queue.enqueue(arrival, nowNanos);
        int held = queue.backlogPackets();
        steps++;
        heldSum += held;
        if (held <= backlogPackets) {
            return null;
        }
        nowNanos += packetNanos;
        Packet departure = queue.dequeue(nowNanos);
        if (departure != null) {
            pool.release(departure);
        }
        return departure;
    }

    long meanBacklogPackets() {
        return heldSum / steps;
    }

    @Override
    public void onDrop(Packet packet, DropReason reason) {
        pool.release(packet);
    }

    @Override
    public void onMark(Packet packet) {}
}
