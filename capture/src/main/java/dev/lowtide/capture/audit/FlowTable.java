package dev.lowtide.capture.audit;

import dev.lowtide.packet.FlowKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The conversations of a capture, up to a limit. When it is full, the smaller half makes room. */
final class FlowTable {
    private static final Comparator<Conversation> LARGEST_FIRST = (one, other) -> one.packets() != other.packets()
            ? Long.compare(other.packets(), one.packets())
            : Long.compare(other.latestFrame, one.latestFrame);

    private final int limit;
    private final boolean reEcnDomain;
    private final Consumer<Flow> onEvicted;
    private final DetailBudget budget = new DetailBudget();
    private final List<Conversation> conversations = new ArrayList<>();

    /** Open addressing, at most half full. A hash that is salted per run keeps crafted flows from piling up. */
    private final @Nullable Flow[] slots;

    private final long salt = System.nanoTime();

    /** The limit is a power of two. */
    FlowTable(int limit, boolean reEcnDomain, Consumer<Flow> onEvicted) {
        this.limit = limit;
        this.reEcnDomain = reEcnDomain;
        this.onEvicted = onEvicted;
        slots = new Flow[4 * limit];
    }

    Flow get(FlowKey key, long frame) {
        Flow flow = slots[slotOf(key)];
        if (flow == null) {
            if (conversations.size() == limit) {
                evict();
            }
            Conversation added = new Conversation(key, budget, reEcnDomain, frame);
            conversations.add(added);
            index(added);
            flow = added.forward;
        }
        flow.conversation().latestFrame = frame;
        return flow;
    }

    @SuppressWarnings("ReferenceEquality") // the parser shares keys, so this is the usual way to match
    private int slotOf(FlowKey key) {
        for (int slot = (int) key.hash(salt); ; slot++) {
            Flow flow = slots[slot & (slots.length - 1)];
            if (flow == null || flow.key() == key || flow.key().equals(key)) {
                return slot & (slots.length - 1);
            }
        }
    }

    private void index(Conversation conversation) {
        slots[slotOf(conversation.backward.key())] = conversation.backward;
        slots[slotOf(conversation.forward.key())] = conversation.forward;
    }

    private void evict() {
        conversations.sort(LARGEST_FIRST);
        List<Conversation> smaller = conversations.subList(limit / 2, limit);
        for (Conversation conversation : smaller) {
            evict(conversation.forward);
            evict(conversation.backward);
        }
        smaller.clear();
        Arrays.fill(slots, null);
        conversations.forEach(this::index);
    }

    private void evict(Flow flow) {
        if (flow.packets() > 0) {
            onEvicted.accept(flow);
        }
        flow.releaseDynamics();
    }

    /** The flows that have packets: the most bytes first, and equal ones in the order of the capture. */
    List<Flow> largestFirst() {
        return conversations.stream()
                .flatMap(both -> Stream.of(both.forward, both.backward))
                .filter(flow -> flow.packets() > 0)
                .sorted(Comparator.comparingLong(Flow::bytes)
                        .reversed()
                        .thenComparingLong(flow -> flow.conversation().firstFrame))
                .toList();
    }
}
