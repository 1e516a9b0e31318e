package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** FlowQueue-CoDel (RFC 8290 §4): deficit round robin over hashed flows, in which newly active flows go first. */
final class FqCodel implements QueueDiscipline {
    private static final class Flow {
        final int index;
        final CodelQueue queue;
        long creditBytes;
        boolean scheduled;

        Flow(int index, CodelQueue queue) {
            this.index = index;
            this.queue = queue;
        }
    }

    private final QueueContext context;
    private final long limitPackets;
    private final long memoryLimitBytes;
    private final long quantumBytes;
    private final long dropBatchPackets;
    private final long salt;
    private final SharedBacklog backlog = new SharedBacklog();
    private final Flow[] flows;
    private final LongestQueue longest;
    private final ArrayDeque<Flow> newFlows;
    private final ArrayDeque<Flow> oldFlows;
    private long newFlowCount;
    private long overMemoryDrops;

    FqCodel(Settings settings, CodelRules rules, QueueContext context) {
        this.context = context;
        limitPackets = settings.get(FqCodelType.LIMIT);
        memoryLimitBytes = settings.get(FqCodelType.MEMORY_LIMIT);
        quantumBytes = settings.find(FqCodelType.QUANTUM).orElse((long) context.mtuBytes());
        dropBatchPackets = settings.get(FqCodelType.DROP_BATCH);
        salt = context.random().nextLong();
        flows = new Flow[settings.get(FqCodelType.FLOWS).intValue()];
        Arrays.setAll(flows, index -> new Flow(index, new CodelQueue(rules, backlog, context)));
        longest = new LongestQueue(flows.length);
        // Either list has room for every flow, so neither grows.
        newFlows = new ArrayDeque<>(flows.length);
        oldFlows = new ArrayDeque<>(flows.length);
    }

    @Override
    public void enqueue(Packet packet, long nowNanos) {
        Flow flow = flows[(int) (((packet.flow.hash(salt) >>> 32) * flows.length) >>> 32)];
        flow.queue.add(packet);
        longest.update(flow.index, flow.queue.bytes());
        if (!flow.scheduled) {
            flow.scheduled = true;
            flow.creditBytes = quantumBytes;
            newFlows.addLast(flow);
            newFlowCount++;
        }
        if (backlog.memoryBytes() > memoryLimitBytes) {
            overMemoryDrops += dropFromLongest();
        } else if (backlog.packets() > limitPackets) {
            dropFromLongest();
        }
    }

    /** Drops the older half of the longest queue, or one batch if that is less (RFC 8290 §4.1); returns how many. */
    private int dropFromLongest() {
        Flow flow = flows[longest.find()];
        long keepBytes = (flow.queue.bytes() + 1) / 2;
        int dropped = 0;
        do {
            context.drop(Objects.requireNonNull(flow.queue.poll()), DropReason.LIMIT);
            dropped++;
        } while (dropped < dropBatchPackets && flow.queue.bytes() > keepBytes);
        longest.update(flow.index, flow.queue.bytes());
        return dropped;
    }

    @Override
    public @Nullable Packet dequeue(long nowNanos) {
        while (true) {
            boolean isNew = !newFlows.isEmpty();
            ArrayDeque<Flow> list = isNew ? newFlows : oldFlows;
            Flow flow = list.peekFirst();
            if (flow == null) {
                return null;
            }
            if (flow.creditBytes <= 0) {
                flow.creditBytes += quantumBytes;
                oldFlows.addLast(list.removeFirst());
                continue;
            }
            Packet packet = flow.queue.dequeue(nowNanos);
            longest.update(flow.index, flow.queue.bytes());
            if (packet != null) {
                flow.creditBytes -= packet.linkBytes;
                return packet;
            }
            list.removeFirst();
            // A flow that could return as new at once would starve the old ones (RFC 8290 §4.2).
            if (isNew && !oldFlows.isEmpty()) {
                oldFlows.addLast(flow);
            } else {
                flow.scheduled = false;
            }
        }
    }

    @Override
    public int backlogPackets() {
        return backlog.packets();
    }

    @Override
    public Map<String, Number> statistics(long nowNanos) {
        return new TreeMap<>(Map.of("new_flows", newFlowCount, "over_memory_dropped_packets", overMemoryDrops));
    }
}
