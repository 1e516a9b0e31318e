package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.classic.Reno;
import dev.lowtide.packet.TcpHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When ACKs go and what they say (RFC 5681 §4.2, RFC 2018, RFC 2883), and flow control (RFC 9293 §3.8.6). */
class AcknowledgmentTest {
    @Test
    void afterSixteenQuickAcksEverySecondSegmentOrFortyMillisecondsDrawsOne() {
        Timeline timeline = Timeline.established();
        for (int i = 1; i <= 16; i++) {
            timeline.play("< . len=1000; > . ack=" + i * 1000);
        }
        timeline.play("""
    < . len=1000; < . len=1000; > . ack=18000
    200 < . len=1000; 240 > . ack=19000
    300 < . len=1000; 310 write 10; > . 0:10 ack=20000; 400 < . ack=10
    """);
    }

    /** The third case of RFC 2018 §7, with 5000 subtracted. */
    @Test
    void theNewestBlockComesFirst() {
        Timeline.established().play("""
    < . 0:500; > . ack=500 sack=none
    < . 1000:1500; > . ack=500 sack=1000:1500
    < . 2000:2500; > . sack=2000:2500,1000:1500
    < . 3000:3500; > . sack=3000:3500,2000:2500,1000:1500
    < . 1500:2000; > . ack=500 sack=1000:2500,3000:3500
    < . 500:1000; > . ack=2500 sack=3000:3500
    """);
    }

    @Test
    void aDuplicateIsReportedOnceBeforeTheOtherBlocks() {
        Timeline.established().play("""
    < . 0:500; > .; < . 0:500; > . ack=500 sack=0:500
    < . 1000:1500; > . sack=1000:1500; < . 1500:2000; > . sack=1000:2000
    < . 1000:1500; > . sack=1000:1500,1000:2000
    < . 250:750; > . ack=750 sack=250:500,1000:2000
    """);
    }

    @Test
    void aFullBufferShutsTheWindowUntilASegmentFits() {
        Timeline.server(2048).play("""
    < S; > S. win=2048; 100 < . 0:1000; > . win=1048; < . 1000:2000; > . win=48
    < . 2000:3000; > . ack=2048 win=0
    read 500; < . seq=2047; > . ack=2048 win=0
    read 500; > . win=1000
    """);
    }

    @Test
    void readingDrawsNoUpdateWhileAnUnscaledWindowIsAtItsLimit() {
        Timeline.server(1 << 20).play("< S scale=none; > S.; 100 < . 0:1000; > . win=65535; read 1000");
    }

    @Test
    void aShutWindowIsProbedEverMoreRarely() {
        Timeline.established().play("""
    < . win=0; write 1500
    400 > . seq=-1; 500 < .; 1000 > . seq=-1; 1100 < .; 2200 > . seq=-1
    2300 < . win=4000; > . 0:1500
    """);
    }

    @Test
    void aSliverOfWindowIsUsedOnlyWhenNothingIsInFlight() {
        Timeline.established().play("< . win=1300; write 3000; > . 0:1000; 200 < . ack=1000 win=300; > . 1000:1300");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aShutWindowLastsOnlyAsLongAsThePeerAnswers(boolean withFinInFlight) {
        TcpConfig config = TcpConfig.withPayload(1500, FeedbackScheme.NONE, 1024);
        Wire wire = new Wire(1, config, new Reno(false), config, new Reno(false));
        wire.client.write(new byte[1024], 0, 1024);
        wire.runFor(1000);
        if (withFinInFlight) {
            wire.forward = packet -> {
                packet.tcp.flags &= ~TcpHeader.FIN;
                packet.tcp.sequence--;
                return true;
            };
            wire.client.close();
        } else {
            wire.client.write(new byte[10], 0, 10);
        }
        wire.runFor(3_600_000);
        assertThat(wire.client.failure()).isEmpty();
        wire.loss = 1;
        wire.runFor(3_600_000);
        assertThat(wire.client.failure()).contains(TcpEndpoint.Failure.TIMED_OUT);
    }
}
