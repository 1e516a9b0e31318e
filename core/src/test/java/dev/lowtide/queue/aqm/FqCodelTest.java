package dev.lowtide.queue.aqm;

import static dev.lowtide.queue.aqm.Bottleneck.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FqCodelTest {
    @Test
    void sharesBytesEquallyWhateverThePacketSize() {
        Bottleneck link = new Bottleneck("fq_codel");
        for (int i = 0; i < 300; i++) {
            link.offer(1, Ecn.ECT0, 1500);
            link.offer(2, Ecn.ECT0, 500);
        }
        assertThat(link.drain(0).subList(0, 8))
                .extracting(packet -> packet.flow.sourcePort())
                .containsExactly(1, 2, 2, 2, 1, 2, 2, 2);
    }

    @Test
    void aSparseFlowGoesFirstButCannotStayNew() {
        Bottleneck link = new Bottleneck("fq_codel quantum 3000");
        link.offer(10, Ecn.ECT0);
        link.take();
        link.take();
        link.take();
        Packet sparse = link.offer(2, Ecn.ECT0, 100);
        assertThat(link.take()).isSameAs(sparse);
        link.take();
        link.offer(2, Ecn.ECT0, 100);
        assertThat(link.statistic("new_flows")).isEqualTo(2);
    }

    @Test
    void oneBucketIsOneSharedQueue() {
        Bottleneck link = new Bottleneck("fq_codel flows 1");
        link.offer(10, Ecn.ECT0);
        Packet last = link.offer(2, Ecn.ECT0, 100);
        assertThat(link.drain(0)).endsWith(last);
    }

    @ParameterizedTest
    @CsvSource({"limit 20, 20, 10", "limit 200, 200, 64", "limit 200 drop_batch 1, 200, 1", "memory_limit 46080, 20, 10"
    })
    void overflowDropsTheOlderHalfOfTheLongestQueueUpToABatch(String limits, int fits, int drops) {
        Bottleneck link = new Bottleneck("fq_codel " + limits);
        Packet oldest = link.offer(1, Ecn.ECT0, 1500);
        link.offer(fits - 1, Ecn.ECT0);
        assertThat(link.dropped).isEmpty();
        link.offer(2, Ecn.ECT0, 100);
        assertThat(link.dropped).hasSize(drops).startsWith(oldest).allMatch(packet -> packet.flow.sourcePort() == 1);
    }

    @Test
    void theSelectorConfinesTheThresholdToEct1() {
        Bottleneck link = new Bottleneck("fq_codel ce_threshold 1ms ce_threshold_selector 0x1/0x3");
        link.offer(1, Ecn.ECT1, 1500).dscp = 46;
        link.offer(1, Ecn.ECT0, 1500);
        link.offer(1, Ecn.NOT_ECT, 1500);
        link.nowNanos = 2 * MS;
        assertThat(link.drain(0)).extracting(packet -> packet.ecn).containsExactly(Ecn.CE, Ecn.ECT0, Ecn.NOT_ECT);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 100, 1024})
    void theLongestQueueIsTheOneThatAScanFinds(int queues) {
        SeededRandom random = new SeededRandom(queues);
        LongestQueue longest = new LongestQueue(queues);
        long[] bytes = new long[queues];
        for (int step = 0; step < 3000; step++) {
            int queue = (int) random.below(queues);
            bytes[queue] = random.below(200);
            longest.update(queue, bytes[queue]);
            if (random.chance(0.3)) {
                int expected = 0;
                for (int i = 0; i < queues; i++) {
                    expected = bytes[i] > bytes[expected] ? i : expected;
                }
                assertThat(longest.find()).isEqualTo(expected);
            }
        }
    }
}
