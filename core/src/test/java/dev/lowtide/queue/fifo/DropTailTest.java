package dev.lowtide.queue.fifo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueDiscipline;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DropTailTest {
    @ParameterizedTest
    @CsvSource({
        "pfifo, 1000",
        "pfifo limit 40, 40",
        "qdisc pfifo 10: parent 1:1 limit 7p, 7",
        "bfifo, 1500",
        "bfifo limit 3000, 3",
        "bfifo limit 2999b, 2",
        "bfifo limit 10Kb, 10"
    })
    void keepsWhatFitsInOrderAndDropsTheRest(String line, int kept) {
        List<Packet> dropped = new ArrayList<>();
        QueueSpec spec = QueueSpec.parse(line);
        assertThat(QueueSpec.parse(spec.toString())).isEqualTo(spec);
        QueueDiscipline queue = spec.create(new QueueContext(1500, new SeededRandom(1), new QueueListener() {
            @Override
            public void onDrop(Packet packet, DropReason reason) {
                assertThat(reason).isEqualTo(DropReason.LIMIT);
                dropped.add(packet);
            }

            @Override
            public void onMark(Packet packet) {
                throw new AssertionError("a drop-tail queue never marks");
            }
        }));
        // The second round shows that packets which have left no longer count.
        for (int round = 0; round < 2; round++) {
            List<Packet> sent = Stream.generate(Packet::new).limit(2000).toList();
            for (Packet packet : sent) {
                packet.linkBytes = 1000;
                packet.ecn = Ecn.ECT1;
                queue.enqueue(packet, 0);
            }
            assertThat(queue.backlogPackets()).isEqualTo(kept);
            assertThat(dropped).isEqualTo(sent.subList(kept, 2000));
            sent.subList(0, kept).forEach(packet -> assertThat(queue.dequeue(0)).isSameAs(packet));
            assertThat(queue.dequeue(0)).isNull();
            dropped.clear();
        }
    }
}
