package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** AccECN §3.2 and Appendix A. */
class AccurateFeedbackTest {
    private static Timeline open() {
        return Timeline.client(FeedbackScheme.ACCECN, new FixedWindow(30)).play("> S; 100 < S. ace=2; > .");
    }

    private static TcpHeader ack(long marks, long ceBytes) {
        TcpHeader header = new Packet().tcp;
        header.setAce((int) (5 + marks));
        if (ceBytes >= 0) {
            header.accEcnKind = AccEcnDecoder.KIND_ORDER_1;
            header.ect1Bytes = 1;
            header.ceBytes = (int) (ceBytes % (1 << 24));
        }
        return header;
    }

    /** The examples of A.2.1 (no option) and A.2.2. */
    @ParameterizedTest
    @CsvSource({"9,2,-1,2", "10,2,-1,10", "7,0,-1,0", "8,0,1460,8", "10,2,1460,2", "15,7,10200,7", "20,1,24820,17"})
    void aWrapIsAssumedUnlessTheBytesRuleItOut(int segments, int aceIncrease, int ceBytes, int marks) {
        assertThat(new AccEcnDecoder().onAck(ack(aceIncrease, ceBytes), segments, 1460))
                .isEqualTo(marks);
    }

    /** It ends on the example of A.1. */
    @Test
    void theByteCounterSurvivesItsWraps() {
        AccEcnDecoder decoder = new AccEcnDecoder();
        for (int i = 1; i <= 1024; i++) {
            decoder.onAck(ack(i, i * 32768L + 1), 1, 40_000);
        }
        assertThat(decoder.ceBytes()).isEqualTo(33_554_433);
        decoder.onAck(ack(1025, 1461), 1, 40_000);
        assertThat(decoder.ceBytes()).isEqualTo(33_555_893);
    }

    @Test
    void anOptionAfterALongAbsenceIsNotTakenForAnOldOne() {
        AccEcnDecoder decoder = new AccEcnDecoder();
        for (int i = 1; i < 9000; i++) {
            decoder.onAck(ack(i, -1), 1, 1000);
        }
        assertThat(decoder.onAck(ack(9000, 9_000_000), 1, 1000)).isEqualTo(1);
        assertThat(decoder.onAck(ack(8999, 8_999_000), 1, 1000)).isZero();
    }

    @Test
    void theFirstMarkAndEverySecondAreAcknowledgedAtOnce() {
        Timeline timeline = open();
        for (int i = 0; i < 16; i++) {
            timeline.play("< . len=100 ace=5 ecn=ECT1; > . ace=5 ceb=none");
        }
        timeline.play("""
    < . len=100 ecn=CE; > . ace=6 option=174 e1b=1601 ceb=100 e0b=none
    < . len=100 ecn=CE; < . len=100 ecn=CE; > . ace=0 ceb=300
    < . ecn=CE; < . ecn=CE; < . ecn=CE; > . ace=3 ceb=300
    < . len=100 ecn=ECT0; 140 > . e0b=101 ceb=300 e1b=1601
    """);
    }

    @Test
    void aZeroedAceFieldEndsEct() {
        open().play("write 1000; > . 0:1000; 200 < . ack=1000 ace=0; fault MANGLED; marks 0");
    }

    @Test
    void withoutSackThreeMarksBeyondAHoleAreNoZeroing() {
        Timeline.client(FeedbackScheme.ACCECN, new FixedWindow(30))
                .play(
                        "> S; 100 < S. ace=2 sackok=0; > .; write 5000; > . 0:5000; 200 < . ack=1000 ace=0; fault none; marks 3");
    }

    @Test
    void aMarkedSynAckCountsAmongTheFirstThreeMarks() {
        Timeline.server(FeedbackScheme.ACCECN, new FixedWindow(30))
                .play(
                        "< S ace=7; > S. ecn=ECT1; 100 < . 0:10 ace=6; > .; write 1000; > . 0:1000; 200 < . ack=1000 ace=0; fault none");
    }

    @Test
    void aZeroedOptionIsIgnored() {
        Timeline.client(FeedbackScheme.ACCECN, new FixedWindow(30))
                .play(
                        "> S; 100 < S. ace=2 e1b=0 ceb=0; > .; write 2000; > . 0:2000; 200 < . ack=2000 ace=6 e1b=0 ceb=9000; marks 1");
    }

    @Test
    void anEmptyOptionIsNoSignOfMangling() {
        Timeline timeline = open().play("write 20000; > . 0:20000");
        for (int i = 1; i <= 20; i++) {
            timeline.play("200 < . ace=5 option=172 ack=" + i * 1000);
        }
        timeline.play("fault none");
    }

    @ParameterizedTest
    @Tag("rfc9331:4.2:a")
    @CsvSource({
        "true,0,1,0.3",
        "true,0.5,1,0.02",
        "true,0.5,1,0.9",
        "true,0,10,0.7",
        "true,0.3,6,1",
        "false,0,1,0.5",
        "false,0,3,0.9"
    })
    void theSenderLearnsOfExactlyTheMarksThatWereMade(boolean options, double ackLoss, int keptOneIn, double marking) {
        long[] counts = countMarks(options, ackLoss, keptOneIn, marking);
        assertThat(counts[1]).isEqualTo(counts[0]).isPositive();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 0.5, 1})
    void withoutOptionsLostAcksNeverHideMarks(double marking) {
        long[] counts = countMarks(false, 0.3, 1, marking);
        assertThat(counts[1]).isBetween(counts[0], counts[0] + 1000);
    }

    /** Returns the marks made and the marks fed back, over enough data to wrap the option's counters. */
    private static long[] countMarks(boolean options, double ackLoss, int keptOneIn, double marking) {
        FixedWindow control = new FixedWindow(150);
        Wire wire = Wire.upload(7, control, 0);
        wire.runFor(500);
        long[] made = {0};
        int[] acks = {0};
        wire.forward = packet -> {
            wire.mark(packet, marking);
            made[0] += packet.ecn == Ecn.CE ? 1 : 0;
            return true;
        };
        wire.backward = packet -> {
            if (!options) {
                packet.tcp.clearAccEcnOption();
            }
            return ++acks[0] % keptOneIn == 0 && !wire.random.chance(ackLoss);
        };
        wire.runFor(14_000);
        wire.forward = packet -> true;
        wire.runFor(1000);
        assertThat(wire.client.ecnFault()).isEmpty();
        return new long[] {made[0], control.markedPackets};
    }
}
