package dev.lowtide.live.bridge;

import static dev.lowtide.live.bridge.Wire.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.packet.Ecn;
import dev.lowtide.result.Finding;
import dev.lowtide.result.QueueResult;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForwarderTest {
    private static final int UDP_PAYLOAD_BYTES = 1472;

    private static byte[] full(Ecn ecn) {
        return Wire.packet(Wire.UDP4, ecn, 0, UDP_PAYLOAD_BYTES);
    }

    private static List<String> findings(LiveResult result) {
        return result.run().findings().stream().map(Finding::code).toList();
    }

    @Test
    void aPacketLeavesUnchangedAfterItsTransmissionAndHalfTheRoundTrip() {
        try (Wire wire = new Wire("rtt=20ms", "rate=12Mbit aqm=pfifo")) {
            for (int i = 0; i < 3; i++) {
                wire.send(full(Ecn.ECT0));
            }
            LiveResult result = wire.finish();
            assertThat(wire.out).extracting(Wire.Written::nanos).containsExactly(11 * MS, 12 * MS, 13 * MS);
            assertThat(wire.frames()).allMatch(frame -> Arrays.equals(frame, full(Ecn.ECT0)));
            assertThat(result.run().links())
                    .extracting(link -> link.spec().name())
                    .containsExactly("up", "down");
            assertThat(result.self().keptUp()).isTrue();
        }
    }

    @Test
    void theFiguresEndWithTheDurationThoughPacketsStillPass() {
        try (Wire wire = new Wire("duration=100ms", "rate=12Mbit aqm=pfifo")) {
            for (int i = 0; i < 200; i++) {
                wire.send(full(Ecn.NOT_ECT));
            }
            assertThat(wire.finish().run().links().getFirst().utilization()).isBetween(0.99, 1.011);
            assertThat(wire.out).hasSize(200);
        }
    }

    @Test
    void aScheduleChangesTheRate() {
        try (Wire wire = new Wire("rtt=0ms", "rate=12Mbit aqm=pfifo at=1s:rate=1.2Mbit")) {
            wire.pass(2000 * MS);
            wire.send(full(Ecn.NOT_ECT));
            wire.finish();
            assertThat(wire.out.getFirst().nanos()).isEqualTo(2010 * MS);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "dualpi2, true",
        "curvy_red, true",
        "fq_codel, true",
        "codel ecn, true",
        "pie ecn, true",
        "red ecn, true",
        "step, true",
        "pfifo limit 50, false",
        "bfifo limit 75000, false"
    })
    void everyQueueAccountsForEachPacketAndMarksWithGoodChecksums(String queue, boolean marks) {
        try (Wire wire = new Wire("", "rate=10Mbit aqm='" + queue + "'")) {
            for (int i = 0; i < 3000; i++) {
                wire.send(Wire.packet(
                        i % 2 == 0 ? Wire.TCP4 : Wire.TCP6, i % 4 < 2 ? Ecn.ECT0 : Ecn.ECT1, i * 1400, 1400));
                wire.pass(MS);
            }
            List<QueueResult> queues = wire.finish().run().links().getFirst().queues();
            long marked = wire.frames().stream()
                    .filter(frame -> Wire.ecn(frame) == Ecn.CE)
                    .count();
            assertThat(wire.frames()).allMatch(Wire::checksumsHold);
            assertThat(marked > 0).isEqualTo(marks);
            assertThat(queues.stream().mapToLong(QueueResult::marked).sum()).isEqualTo(marked);
            assertThat(queues.stream().mapToLong(QueueResult::dropped).sum()).isEqualTo(3000 - wire.out.size());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "loss=25%, ECT1, 700, 800",
        "mark=25%, CE, 200, 300",
        "bleach=true, NOT_ECT, 1000, 1000",
        "drop_ect=true, ECT1, 0, 0",
        "jitter=3ms, ECT1, 1000, 1000",
        "reorder=10%, ECT1, 1000, 1000",
        "aggregate=5ms, ECT1, 1000, 1000"
    })
    void impairmentsActOnTheBytes(String impairment, Ecn counted, int least, int most) {
        try (Wire wire = new Wire("", "aqm=pfifo " + impairment)) {
            for (int i = 0; i < 1000; i++) {
                wire.send(full(Ecn.ECT1));
                wire.pass(MS);
            }
            wire.finish();
            assertThat(wire.frames()).allMatch(Wire::checksumsHold);
            assertThat(wire.frames())
                    .filteredOn(frame -> Wire.ecn(frame) == counted)
                    .hasSizeBetween(least, most);
        }
    }

    @Test
    void aRuleAdmitsAFlowToTheLowLatencyQueue() {
        try (Wire wire = new Wire("", "aqm='dualpi2 admit_port 53'")) {
            wire.send(Wire.packet(Wire.udp(53), Ecn.NOT_ECT, 0, 100));
            wire.send(Wire.packet(Wire.udp(54), Ecn.NOT_ECT, 0, 100));
            wire.send(Wire.packet(Wire.udp(54), Ecn.NOT_ECT, 0, 100));
            assertThat(wire.finish().run().links().getFirst().queues())
                    .extracting(QueueResult::name, QueueResult::packets)
                    .containsExactly(tuple("L", 1L), tuple("C", 2L));
        }
    }

    @ParameterizedTest
    @CsvSource({"on, true", "off, false"})
    void theDropperSanctionsRealPacketsThatNeverDeclareTheirMarks(String dropper, boolean sanctions) {
        try (Wire wire = new Wire("domain=re-ecn", "aqm=pfifo mark=10% dropper=" + dropper)) {
            byte[] neutral = full(Ecn.ECT1);
            neutral[6] |= (byte) 0x80;
            for (int i = 0; i < 5000; i++) {
                wire.send(neutral);
                wire.pass(MS);
            }
            wire.finish();
            assertThat(wire.out.size() < 4800).as("%d arrived", wire.out.size()).isEqualTo(sanctions);
        }
    }

    @Test
    void aLateWakeUpIsReportedAndCostsNoCapacity() {
        try (Wire wire = new Wire("rtt=0ms", "rate=12Mbit aqm=pfifo")) {
            for (int i = 0; i < 20; i++) {
                wire.send(full(Ecn.NOT_ECT));
            }
            wire.nowNanos = 10 * MS;
            LiveResult result = wire.finish();
            assertThat(wire.out.getLast().nanos()).isEqualTo(20 * MS);
            assertThat(result.self().latePackets()).isEqualTo(8);
            assertThat(result.self().lateness().max()).isEqualTo(9);
            assertThat(findings(result)).contains("could_not_keep_up");
        }
    }

    @Test
    void framesThatThePortRefusesCountAsLostOutsideTheQueue() {
        try (Wire wire = new Wire("", "aqm=pfifo")) {
            wire.refusal = -Errno.EMSGSIZE;
            wire.send(full(Ecn.NOT_ECT));
            LiveResult result = wire.finish();
            assertThat(result.self().incidents()).containsEntry(Incident.TOO_LONG, 1L);
            assertThat(findings(result)).contains("lost_outside_queue");
        }
    }

    @Test
    void flowsBeyondTheLimitAreForwardedAndCountedTogether() {
        try (Wire wire = new Wire("", "aqm=pfifo")) {
            for (int port = 1; port <= FlowTable.MAX_FLOWS + 100; port++) {
                wire.send(Wire.packet(Wire.udp(port), Ecn.NOT_ECT, 0, 10));
                wire.pass(MS);
            }
            LiveResult result = wire.finish();
            assertThat(wire.out).hasSize(FlowTable.MAX_FLOWS + 100);
            assertThat(result.run().flows().getFirst().name()).isEqualTo("up other");
            assertThat(result.run().flows().getFirst().packets()).isEqualTo(100);
            assertThat(findings(result)).contains("many_flows");
        }
    }

    @Test
    void packetsCostNoAllocation() {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        byte[] header = new byte[Frame.START];
        byte[] packet = Wire.packet(Wire.TCP4, Ecn.ECT1, 0, 1400);
        try (Wire wire = new Wire("rtt=2ms", "rate=10Gbit aqm=dualpi2 mark=5% loss=1%")) {
            wire.keeps = false;
            long fewestBytes = Long.MAX_VALUE;
            for (int round = 0; round < 5; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < 20_000; i++) {
                    wire.send(header, packet);
                    wire.pass(1200);
                }
                fewestBytes = Math.min(fewestBytes, threads.getCurrentThreadAllocatedBytes() - before);
            }
            assertThat(fewestBytes).isZero();
        }
    }
}
