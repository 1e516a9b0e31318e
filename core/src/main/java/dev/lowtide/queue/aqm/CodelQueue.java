package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.queue.QueueContext;
import org.jspecify.annotations.Nullable;

/** One FIFO under CoDel's control (RFC 8289 §5): the whole of codel, or one flow of fq_codel. */
final class CodelQueue {
    private static final long BELOW_TARGET = Long.MAX_VALUE;
    private static final int FRACTION_BITS = 16;
    private static final int ALMOST_ONE = (1 << FRACTION_BITS) - 1;

    /** An episode that starts within this many intervals of the last one resumes its rate (RFC 8289 §5.5). */
    private static final int MEMORY_INTERVALS = 16;

    private final PacketFifo fifo = new PacketFifo();
    private final CodelRules rules;
    private final SharedBacklog backlog;
    private final QueueContext context;

    /** When the delay will have been above the target for an interval (first_above_time). */
    private long persistentNanos = BELOW_TARGET;

    private boolean signalling;
    private long nextSignalNanos;
    private long count;
    private long countAtEntry;

    /** 1/sqrt(count), with 16 fractional bits. */
    private long inverseRoot;

    CodelQueue(CodelRules rules, SharedBacklog backlog, QueueContext context) {
        this.rules = rules;
        this.backlog = backlog;
        this.context = context;
    }

    void add(Packet packet) {
        fifo.add(packet);
        backlog.add(packet);
    }

    long bytes() {
        return fifo.bytes();
    }

    /** The oldest packet, without consulting CoDel. */
    @Nullable
    Packet poll() {
        Packet packet = fifo.poll();
        if (packet != null) {
            backlog.remove(packet);
        }
        return packet;
    }

    @Nullable
    Packet dequeue(long nowNanos) {
        Packet packet = poll();
        boolean persistent = observe(packet, nowNanos);
        if (packet == null || !persistent) {
            signalling = false;
        } else {
            packet = signalling ? signalWhatIsDue(packet, nowNanos) : startSignalling(packet, nowNanos);
        }
        if (packet != null
                && nowNanos - packet.enqueuedNanos > rules.ceThresholdNanos()
                && rules.ceSelector().matches(packet)) {
            context.mark(packet);
        }
        return packet;
    }

    /** Notes a departure, and says whether the delay has been above the target for a whole interval. */
    private boolean observe(@Nullable Packet packet, long nowNanos) {
        if (packet == null
                || nowNanos - packet.enqueuedNanos < rules.targetNanos()
                || backlog.bytes() <= context.mtuBytes()) {
            persistentNanos = BELOW_TARGET;
        } else if (persistentNanos == BELOW_TARGET) {
            persistentNanos = nowNanos + rules.intervalNanos();
        }
        return nowNanos > persistentNanos;
    }

    private @Nullable Packet startSignalling(Packet head, long nowNanos) {
        long lastEpisode = count - countAtEntry;
        if (lastEpisode > 1 && nowNanos - nextSignalNanos < MEMORY_INTERVALS * rules.intervalNanos()) {
            setCount(lastEpisode);
        } else {
            count = 1;
            inverseRoot = ALMOST_ONE;
        }
        countAtEntry = count;
        signalling = true;
        nextSignalNanos = nowNanos + gapNanos();
        if (context.signal(head, rules.ecn())) {
            return head;
        }
        Packet next = poll();
        observe(next, nowNanos);
        return next;
    }

    private @Nullable Packet signalWhatIsDue(Packet head, long nowNanos) {
        Packet packet = head;
        while (nowNanos >= nextSignalNanos) {
            setCount(count + 1);
            if (context.signal(packet, rules.ecn())) {
                nextSignalNanos += gapNanos();
                return packet;
            }
            Packet next = poll();
            if (!observe(next, nowNanos) || next == null) {
                signalling = false;
                return next;
            }
            nextSignalNanos += gapNanos();
            packet = next;
        }
        return packet;
    }

    /**
     * Like Linux, follows 1/sqrt(count) with one step of Newton's method, x(3 - count x²)/2, so the second gap of an
     * episode is half an interval where the RFC has 0.71.
     */
    private void setCount(long newCount) {
        count = newCount;
        long factor = (3L << (2 * FRACTION_BITS)) - count * inverseRoot * inverseRoot;
        inverseRoot = (inverseRoot * factor) >> (2 * FRACTION_BITS + 1);
    }

    private long gapNanos() {
        return (rules.intervalNanos() * inverseRoot) >> FRACTION_BITS;
    }
}
