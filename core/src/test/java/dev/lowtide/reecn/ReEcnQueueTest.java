package dev.lowtide.reecn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.queue.DropReason;
import dev.lowtide.queue.QueueContext;
import dev.lowtide.queue.QueueListener;
import dev.lowtide.queue.QueueSpec;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReEcnQueueTest implements QueueListener {
    private final List<ExtendedEcn> dropped = new ArrayList<>();
    private int marks;

    @Override
    public void onDrop(Packet packet, DropReason reason) {
        dropped.add(ExtendedEcn.of(packet));
    }

    @Override
    public void onMark(Packet packet) {
        marks++;
    }

    private ReEcnQueue queue(String line, boolean marksFne, boolean preferential) {
        return new ReEcnQueue(
                QueueSpec.parse(line), new QueueContext(1500, new SeededRandom(1), this), marksFne, preferential);
    }

    private static Packet packet(ExtendedEcn codepoint) {
        return ModelFlow.packet(FlowKey.NONE, codepoint);
    }

    @ParameterizedTest
    @EnumSource(ExtendedEcn.class)
    @Tag("reecn:4.2:a")
    void aDualQKeepsEveryCodepointAsItIsAndOutOfItsL4sQueue(ExtendedEcn codepoint) {
        ReEcnQueue queue = queue("dualpi2", true, true);
        queue.enqueue(packet(codepoint), 0);
        Packet out = queue.dequeue(0);
        assertThat(ExtendedEcn.of(out)).isEqualTo(codepoint);
        assertThat(queue.queueNames().get(out.queue)).isEqualTo("C");
    }

    @ParameterizedTest
    @CsvSource({
        "RECT, false, NEGATIVE, 1",
        "RE_ECHO, false, CANCELLED, 1",
        "NEGATIVE, false, NEGATIVE, 0",
        "FNE, true, NEGATIVE, 1",
        "FNE, false, FNE, 0",
        "NOT_RECT, true, NOT_RECT, 0"
    })
    void marksFneOnlyWhereAllowed(ExtendedEcn arrives, boolean marksFne, ExtendedEcn expected, int newMarks) {
        ReEcnQueue queue = queue("step threshold 1ms", marksFne, false);
        for (int i = 0; i < 4; i++) {
            queue.enqueue(packet(arrives), 0);
        }
        Packet out = queue.dequeue(10_000_000);
        assertThat(out == null ? dropped.get(0) : ExtendedEcn.of(out)).isEqualTo(expected);
        assertThat(marks).isEqualTo(newMarks);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pfifo limit 100", "bfifo limit 150000", "codel limit 100", "dualpi2 limit 100"})
    @Tag("reecn:4.1.2:a")
    void aFloodDisplacesOnlyItsOwnRankAndBelow(String line) {
        for (ExtendedEcn flood : ExtendedEcn.values()) {
            for (ExtendedEcn victim : ExtendedEcn.values()) {
                ReEcnQueue queue = queue(line, false, true);
                for (int i = 0; i < 150; i++) {
                    queue.enqueue(packet(flood), 0);
                }
                for (int i = 0; i < 50; i++) {
                    queue.dequeue(0);
                    queue.enqueue(packet(flood), 0);
                    queue.enqueue(packet(flood), 0);
                }
                dropped.clear();
                queue.enqueue(packet(victim), 0);
                assertThat(dropped.isEmpty())
                        .as("%s passes a flood of %s", victim, flood)
                        .isEqualTo(victim.dropPreference() > flood.dropPreference());
            }
        }
    }
}
