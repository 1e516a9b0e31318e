package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AccountingTest {
    static List<String> lines() {
        return List.of(
                "dualpi2 limit 100",
                "dualpi2 limit 100 drop_enqueue overflow",
                "dualpi2 limit_l 9p limit_c 90ms ramp derandomize tshift 5ms",
                "curvy_red limit 200kB scale -4 scheduler priority l4s off",
                "curvy_red integer limit 300 protect burst 2ms flow_aware_ce admit_address 10.0.0.1 exclude_port 1002");
    }

    @ParameterizedTest
    @MethodSource("lines")
    @Tag("rfc9331:5.1:c")
    @Tag("rfc9331:5.1:d")
    @Tag("rfc9332:2.5.1:f")
    @Tag("rfc9332:2.5.2.2:a")
    void everyPacketIsForwardedOrDroppedOnceAndCounted(String line) {
        Rig rig = new Rig(line);
        for (Ecn ecn : Ecn.values()) {
            rig.source(ecn);
        }
        SeededRandom random = new SeededRandom(5);
        for (int step = 0; step < 30_000; step++) {
            rig.nowNanos += random.below(MS);
            if (random.chance(step / 2000 % 2 == 0 ? 0.8 : 0.3)) {
                rig.send(rig.sources.get((int) random.below(4)));
            } else if (rig.serve() == null) {
                assertThat(rig.queue.backlogPackets()).isZero();
            }
        }
        rig.run(Rig.SECOND);
        for (Rig.Source source : rig.sources) {
            assertThat(source.delivered() + source.dropped).isEqualTo(source.sent);
            assertThat(source.codepointsOut).isSubsetOf(source.ecn, source.ecn.isCapable() ? Ecn.CE : source.ecn);
        }
        double delivered = rig.sources.stream().mapToInt(Rig.Source::delivered).sum();
        assertThat(both(rig, "arrived_packets"))
                .isEqualTo(rig.sources.stream().mapToInt(source -> source.sent).sum());
        assertThat(both(rig, "marked_packets"))
                .isPositive()
                .isEqualTo(
                        rig.sources.stream().mapToInt(source -> source.marked).sum());
        assertThat(both(rig, "forwarded_packets")).isEqualTo(delivered);
        assertThat(both(rig, "forwarded_bits")).isEqualTo(delivered * Rig.MTU * 8);
        assertThat(both(rig, "presented_packets") - delivered)
                .isEqualTo(both(rig, "dropped_ecn_packets") + both(rig, "dropped_not_ect_packets"));
        assertThat(both(rig, "delay_sum_s"))
                .isCloseTo(
                        rig.sources.stream()
                                .mapToDouble(source -> source.meanDelayMs() * source.delivered() / 1000)
                                .sum(),
                        within(1e-6));
    }

    private static double both(Rig rig, String key) {
        return rig.statistic("l_" + key) + rig.statistic("c_" + key);
    }

    @ParameterizedTest
    @CsvSource({
        "limit 40, 30, 10",
        "limit 15000B, 10, 0",
        "limit_l 5, 5, 30",
        "limit_c 4500B, 30, 3",
        "limit 20 limit_l 15p limit_c 15p, 15, 5",
        "memlimit 22680, 10, 0"
    })
    void limitsAreSharedOrPerQueue(String limits, int l4sKept, int classicKept) {
        Rig rig = new Rig("dualpi2 " + limits);
        rig.send(rig.source(Ecn.ECT1), 30);
        rig.send(rig.source(Ecn.ECT0), 30);
        assertThat(rig.sources)
                .extracting(source -> source.sent - source.dropped)
                .containsExactly(l4sKept, classicKept);
    }

    @Test
    void aLimitInTimeRefusesArrivalsOnceTheHeadHasWaitedThatLong() {
        Rig rig = new Rig("curvy_red limit_c 10ms");
        Rig.Source source = rig.source(Ecn.NOT_ECT);
        for (; rig.nowNanos < 15 * MS; rig.nowNanos += MS) {
            rig.send(source);
        }
        assertThat(source.dropped).isEqualTo(5);
    }

    @ParameterizedTest
    @MethodSource("lines")
    void nothingIsAllocatedPerPacket(String line) {
        ArrayDeque<Packet> spare = new ArrayDeque<>(1000);
        for (int i = 0; i < 900; i++) {
            spare.add(new Packet());
        }
        QueueDiscipline queue = QueueSpec.parse(line)
                .create(new QueueContext(Rig.MTU, new SeededRandom(1), new QueueListener() {
                    @Override
                    public void onDrop(Packet packet, DropReason reason) {
                        spare.add(packet);
                    }

                    @Override
                    public void onMark(Packet packet) {}
                }));
        FlowKey flow = new FlowKey(FlowKey.UDP, Address.ipv4(1), 1, Address.ipv4(2), 2);
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = 0;
        for (int step = 0; step < 200_000; step++) {
            if (step == 100_000) {
                before = threads.getCurrentThreadAllocatedBytes();
            }
            Packet packet = spare.remove();
            packet.flow = flow;
            packet.ecn = Ecn.ofBits(step);
            packet.linkBytes = Rig.MTU;
            packet.enqueuedNanos = step * MS;
            queue.enqueue(packet, step * MS);
            Packet out = step % 3 == 0 ? null : queue.dequeue(step * MS);
            if (out != null) {
                spare.add(out);
            }
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before)
                .as("bytes for 100,000 packets")
                .isLessThan(50_000);
    }
}
