package dev.lowtide.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.lowtide.packet.Ecn;
import dev.lowtide.queue.QueueType;
import dev.lowtide.result.LinkResult;
import dev.lowtide.result.QueueResult;
import dev.lowtide.result.RunResult;
import java.lang.management.ManagementFactory;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** No packet and no byte goes astray, whatever the path does. */
class AccountingTest {
    private static final String IMPAIRED =
            "rate=10Mbit loss=2% mark=2% jitter=2ms reorder=3% aggregate=2ms overhead=14 ";

    private static List<String> queues() {
        return QueueType.catalog().all().stream().map(QueueType::name).toList();
    }

    @ParameterizedTest
    @MethodSource("queues")
    void everyPacketIsDeliveredOrLostOrStillInside(String queue) {
        Lab lab = new Lab("duration=4s warmup=0s")
                .link("name=a " + IMPAIRED + "aqm=" + queue
                        + " reverse_rate=300kbit reverse_aqm='pfifo limit 20' ack_thinning=2ms")
                .link("name=b rate=8Mbit at=2s:rate=4Mbit aqm='dualpi2 limit 60'")
                .link("name=c bleach")
                .link("name=d drop_ect")
                .tunnel("name=vpn replay_window=4")
                .flows(
                        "prague,path=a+b",
                        "cubic,path=a+b,tunnel=vpn",
                        "reno,path=a+c",
                        "dctcp,path=a+d",
                        "prague,transport=udp,path=a+b",
                        "cubic,app=web,size=10kB,path=a+b",
                        "prague,app=video,path=a",
                        "udp,rate=3Mbit,ecn=ect1,path=a+b,tunnel=vpn");
        Simulation simulation = Lab.finish(new Simulation(lab.scenario(), null));
        assertThat(simulation.packetsUnderWay()).isPositive().isEqualTo(simulation.packetsInNetwork());
    }

    @ParameterizedTest
    @MethodSource("queues")
    void whatAFlowSentIsWhatArrivedPlusWhatItLostAndTheLinkAgrees(String queue) {
        long[] sent = new long[2];
        RunResult run = new Lab("duration=10s warmup=0s")
                .link(IMPAIRED + "aqm=" + queue)
                .flows("udp,rate=12Mbit,ecn=ect1,stop=2s", "udp,rate=12Mbit,stop=2s")
                .run((point, packet, nowNanos) ->
                        sent[packet.ecn == Ecn.NOT_ECT ? 1 : 0] += point == Tap.Point.SENDER_OUT ? 1 : 0);
        for (int flow = 0; flow < sent.length; flow++) {
            assertThat(run.flows().get(flow).packets() + run.flows().get(flow).lost())
                    .isPositive()
                    .isEqualTo(sent[flow]);
        }
        LinkResult link = run.links().get(0);
        long transmitted =
                link.queues().stream().mapToLong(QueueResult::packets).sum();
        assertThat(transmitted
                        + link.queues().stream().mapToLong(QueueResult::dropped).sum())
                .isEqualTo(sent[0] + sent[1]);
        assertThat(transmitted - link.impairments().get("lost")).isEqualTo(run.totalPackets());
        assertThat(link.queues().stream().mapToLong(QueueResult::marked).sum()
                        + link.impairments().get("marked"))
                .isEqualTo(run.flows().get(0).marked());
    }

    @Property(seed = "1", tries = 25)
    void aTransferDeliversExactlyItsSizeAndLeavesNothingBehind(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 300_000) int bytes) {
        Lab lab = new Lab("duration=200s warmup=0s seed=" + seed)
                .link(IMPAIRED + "loss=5% ack_thinning=1ms reverse_rate=1Mbit");
        List.of("prague", "prague-linux", "dctcp", "cubic", "reno,ecn=off")
                .forEach(control -> lab.flows(control + ",size=" + bytes));
        Simulation simulation = Lab.finish(new Simulation(lab.scenario(), null));
        assertThat(simulation.packetsUnderWay()).isZero();
        assertThat(simulation.result().flows()).allSatisfy(flow -> {
            assertThat(flow.completionMs()).isNotNull();
            assertThat(Math.round(flow.goodputMbps() * 1e6 * 200 / 8)).isEqualTo(bytes);
        });
    }

    /** What a longer run allocates beyond a shorter one; a histogram or a ring may still grow once. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        rate=100Mbit | prague | cubic
        rate=100Mbit aqm='pfifo limit 200' | reno | udp,rate=20Mbit
        rate=100Mbit aqm=fq_codel jitter=100us reorder=0.01% loss=0.001% reverse_rate=10Mbit ack_thinning=1ms | prague,transport=udp | cubic,tunnel=tunnel
        """)
    void aWholeSimulationAllocatesNothingPerPacket(String link, String first, String second) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long[] bytes = new long[2];
        long[] packets = new long[2];
        for (int i = 0; i < 2; i++) {
            Simulation simulation = new Simulation(
                    new Lab("warmup=1s duration=" + (10 + 50 * i) + "s")
                            .link(link)
                            .tunnel("")
                            .flows(first, second)
                            .scenario(),
                    null);
            long before = threads.getCurrentThreadAllocatedBytes();
            Lab.finish(simulation);
            bytes[i] = threads.getCurrentThreadAllocatedBytes() - before;
            packets[i] = simulation.result().totalPackets();
        }
        assertThat(packets[1] - packets[0]).isGreaterThan(300_000);
        assertThat(bytes[1] - bytes[0]).as("the smallest object takes 16 bytes").isLessThan(packets[1] - packets[0]);
    }
}
