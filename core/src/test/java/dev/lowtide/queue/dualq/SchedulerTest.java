package dev.lowtide.queue.dualq;

import static dev.lowtide.queue.dualq.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.packet.Ecn;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulerTest {
    @ParameterizedTest
    @CsvSource({
        "dualpi2, 100",
        "curvy_red, 100",
        "dualpi2 classic_protection 25%, 250",
        "curvy_red classic_protection 1/16, 62",
        "dualpi2 scheduler priority, 0"
    })
    @Tag("dualq:2.4:a")
    @Tag("rfc9332:2.5.1:d")
    @Tag("rfc9332:2.5.1:e")
    void l4sGoesFirstAndClassicGetsItsWeight(String line, int classicPerThousand) {
        Rig rig = new Rig(line);
        Rig.Source classic = rig.source(Ecn.NOT_ECT);
        rig.send(classic, 2000);
        rig.send(rig.source(Ecn.ECT1), 2000);
        assertThat(rig.serve().queue).isEqualTo(Buffer.L);
        for (int i = 0; i < 1000; i++) {
            rig.serve();
        }
        assertThat(classic.delivered()).isCloseTo(classicPerThousand, within(1));
    }

    @ParameterizedTest
    @CsvSource({
        "curvy_red scheduler ts-fifo, 50, L",
        "curvy_red scheduler ts-fifo, 51, C",
        "dualpi2 tshift 30ms, 30, L",
        "dualpi2 tshift 30ms, 31, C"
    })
    @Tag("rfc9332:2.5.1:e")
    @Tag("rfc9332:2.5.2.1:c")
    void aClassicPacketGoesFirstOnceItHasWaitedTheTimeShiftLonger(String line, long headStartMs, String first) {
        Rig rig = new Rig(line);
        rig.send(rig.source(Ecn.NOT_ECT));
        rig.nowNanos += headStartMs * MS;
        rig.send(rig.source(Ecn.ECT1));
        assertThat(rig.queue.queueNames().get(rig.serve().queue)).isEqualTo(first);
    }

    @Test
    void anIdleLinkRestartsTheCreditInFavourOfL4s() {
        Rig rig = new Rig("dualpi2");
        Rig.Source classic = rig.source(Ecn.NOT_ECT);
        Rig.Source l4s = rig.source(Ecn.ECT1);
        for (int round = 0; round < 5; round++) {
            rig.send(classic);
            rig.send(l4s, 9);
            for (int i = 0; i < 9; i++) {
                assertThat(rig.serve().queue).isEqualTo(Buffer.L);
            }
            assertThat(rig.serve().queue).isEqualTo(Buffer.C);
            assertThat(rig.serve()).isNull();
        }
    }
}
