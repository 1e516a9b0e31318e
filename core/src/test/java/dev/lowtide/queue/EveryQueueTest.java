package dev.lowtide.queue;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every discipline in the catalog owes its link. */
class EveryQueueTest {
    static Stream<String> lines() {
        return Stream.concat(
                QueueType.catalog().all().stream().map(QueueType::name),
                Stream.of(
                        "fq_codel limit 100 flows 5 ce_threshold 1ms ce_threshold_selector 1/3",
                        "fq_codel memory_limit 20kB",
                        "codel ecn limit 200",
                        "pie ecn bytemode dq_rate_estimator",
                        "red ecn adaptive harddrop",
                        "step threshold 20p drop_not_ect"));
    }

    @ParameterizedTest
    @MethodSource("lines")
    void everyPacketLeavesOrIsDroppedExactlyOnce(String line) {
        Load load = new Load(line);
        load.run(60_000);
        while (load.queue.backlogPackets() > 0) {
            load.depart();
        }
        load.depart();
        assertThat(load.pool.inUse()).isZero();
        assertThat(load.sent).isGreaterThan(1000);
    }

    @ParameterizedTest
    @MethodSource("lines")
    void theSteadyStateAllocatesNothing(String line) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Load load = new Load(line);
        long leastBytes = Long.MAX_VALUE;
        // Loading classes and growing the pool allocate in the early rounds; a cost per packet would show in all.
        for (int round = 0; round < 12 && leastBytes > 0; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            load.run(Load.CYCLE_STEPS);
            leastBytes = Math.min(leastBytes, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(leastBytes).isZero();
    }

    @ParameterizedTest
    @MethodSource("lines")
    void theSameSeedGivesTheSameFates(String line) {
        Load first = new Load(line);
        Load second = new Load(QueueSpec.parse(line).toString());
        first.run(Load.CYCLE_STEPS);
        second.run(Load.CYCLE_STEPS);
        assertThat(second.digest).isEqualTo(first.digest);
    }

    /** Mixed traffic that overloads the queue, lets it drain and pauses, checking the contract without allocating. */
    private static final class Load implements QueueListener {
        static final int CYCLE_STEPS = 30_000;
        private static final long GONE = -1;

        final PacketPool pool = new PacketPool();
        final QueueDiscipline queue;
        private final SeededRandom random = new SeededRandom(7);
        private final FlowKey[] flows = new FlowKey[40];
        private final int queues;
        private long nowNanos;
        private long offered;
        long sent;
        long digest;

        Load(String line) {
            queue = QueueSpec.parse(line).create(new QueueContext(1514, new SeededRandom(1), this));
            queues = queue.queueNames().size();
            Arrays.setAll(flows, port -> new FlowKey(FlowKey.UDP, Address.ipv4(1), port, Address.ipv4(2), 80));
        }

        void run(int steps) {
            for (int step = 0; step < steps; step++) {
                int phase = step % CYCLE_STEPS;
                nowNanos += phase == 0 ? 60_000_000_000L : random.below(200_000);
                if (random.chance(phase < CYCLE_STEPS / 2 ? 0.87 : 0.1)) {
                    arrive();
                } else {
                    depart();
                }
                require(queue.backlogPackets() == pool.inUse(), "the backlog is what came and has not gone");
            }
        }

        private void arrive() {
            Packet packet = pool.acquire();
            packet.flow = flows[(int) random.below(1 + random.below(flows.length))];
            packet.ecn = Ecn.ofBits((int) random.below(4));
            packet.ipBytes = random.chance(0.7) ? 1500 : 40 + (int) random.below(1460);
            packet.linkBytes = packet.ipBytes + 14;
            packet.enqueuedNanos = nowNanos;
            packet.queue = 0;
            packet.label.message = offered++;
            packet.label.inner().ecn = packet.ecn;
            queue.enqueue(packet, nowNanos);
        }

        void depart() {
            Packet packet = queue.dequeue(nowNanos);
            if (packet == null) {
                require(pool.inUse() == 0, "a queue with packets sends one");
                return;
            }
            Ecn original = packet.label.inner().ecn;
            require(packet.ecn == original || (packet.ecn == Ecn.CE && original.isCapable()), "only ECT becomes CE");
            sent++;
            retire(packet, packet.ecn.bits());
        }

        @Override
        public void onDrop(Packet packet, DropReason reason) {
            retire(packet, 4);
        }

        @Override
        public void onMark(Packet packet) {
            require(packet.ecn == Ecn.CE, "a marked packet is CE");
        }

        private void retire(Packet packet, int fate) {
            require(packet.label.message != GONE, "a packet goes only once");
            require(packet.queue < queues, "a packet's queue has a name");
            digest = 31 * digest + 5 * packet.label.message + fate;
            packet.label.message = GONE;
            pool.release(packet);
        }

        private static void require(boolean holds, String rule) {
            if (!holds) {
                throw new AssertionError(rule);
            }
        }
    }
}
