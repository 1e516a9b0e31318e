package dev.lowtide.tcp;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LossRecoveryTest {
    private static Timeline withTimestamps() {
        return Timeline.client().play("> S; 100 < S. ts=1; > .");
    }

    private static Timeline withoutSack() {
        return Timeline.client().play("> S; 100 < S. sackok=0; > .");
    }

    private static Timeline withTwentyInFlight() {
        FixedWindow control = new FixedWindow(20);
        control.segmentsAfterLoss = 11;
        return Timeline.established(control).play("write 60000; > . 0:20000");
    }

    /** RFC 8985 Figure 1, at the pace that PRR allows. */
    @Test
    void aProbeRevealsALostTail() {
        Timeline.established().play("""
    write 4000; > . 0:4000
    200 < . ack=1000
    402 > . 3000:4000
    502 < . sack=3000:4000; > . 1000:2000
    602 < . ack=2000 sack=3000:4000; > . 2000:3000
    """);
    }

    /** RFC 8985 §9.1, example 1. */
    @Test
    void theAckOfARetransmissionRevealsALossAtTheTail() {
        Timeline.established().play("""
    write 1000; > . 0:1000; 130 write 1000; > . 1000:2000; 160 write 1000; > . 2000:3000
    230 < . sack=1000:2000; > . 0:1000
    330 < . ack=2000; > . 2000:3000
    """);
    }

    /** RFC 8985 §9.1, example 2. */
    @Test
    void aLostRetransmissionIsSentAgainWithoutATimeout() {
        Timeline.established().play("""
    write 1000; > . 0:1000; 130 write 1000; > . 1000:2000; 160 write 1000; > . 2000:3000
    190 write 1000; > . 3000:4000
    260 < . sack=2000:3000; > . 0:1000; 290 < . sack=2000:4000; > . 1000:2000
    390 < . sack=1000:4000; > . 0:1000
    """);
    }

    @Test
    void aHoleWaitsAQuarterOfTheRoundTrip() {
        String start = "write 3000; > . 0:3000; 200 < . sack=2000:3000;";
        Timeline.established().play(start + "224 < . ack=3000; 2000 cwnd 10");
        Timeline.established().play(start + "225 > . 0:1000; cwnd 5");
    }

    @Test
    @Tag("rfc9331:4.3:k")
    void onceReorderingIsSeenOnlyTimeDeclaresALoss() {
        Timeline.established().play("""
    write 2000; > . 0:2000; 200 < . sack=1000:2000; < . ack=2000
    write 9000; > . 2000:11000
    300 < . sack=3000:11000
    325 > . 2000:3000
    """);
    }

    @Test
    void aProbeIsNewDataIfThereIsAny() {
        Timeline.established()
                .play("write 12000; > . 0:10000; 302 > . 10000:11000; 402 < . ack=11000; > . 11000:12000");
    }

    /** RFC 8985 §7.4.2. */
    @Test
    void aProbeThatRepairedALossCostsHalfTheWindowAndANeedlessOneNothing() {
        String probe = "write 2000; > . 0:2000; 302 > . 1000:2000; 402 < . ack=2000;";
        String more = "write 1000; > . 2000:3000; 502 < . ack=3000;";
        Timeline.established().play(probe + more + "cwnd 5");
        Timeline.established().play(probe + "< . sack=1000:2000;" + more + "cwnd 10");
    }

    /** RFC 6937 §3.1, the row for PRR: what each of the 19 ACKs sends, new (N) or retransmitted (R). */
    @Test
    void oneLossSpreadsTheHalvingOverTheRound() {
        Timeline timeline = withTwentyInFlight();
        String sent = "NNR.N.N.N.N.N.N..NN";
        int next = 20_000;
        for (int ack = 1; ack <= sent.length(); ack++) {
            String line = "200 < . sack=1000:" + (ack + 1) * 1000;
            if (sent.charAt(ack - 1) == 'R') {
                line += "; > . 0:1000";
            } else if (sent.charAt(ack - 1) == 'N') {
                line += "; > . len=1000 seq=" + next;
                next += 1000;
            }
            timeline.play(line);
        }
    }

    /** RFC 6937 §3.1, the row for PRR-CRB. */
    @Test
    void fifteenLossesAreRepairedOnePerAck() {
        withTwentyInFlight().play("""
    200 < . sack=15000:16000; > . 20000:21000; < . sack=15000:17000; > . 21000:22000
    < . sack=15000:18000; > . 0:1000
    < . sack=15000:19000; > . 1000:2000
    < . sack=15000:20000; > . 2000:3000
    300 < . ack=1000 sack=15000:20000; > . 3000:5000
    """);
    }

    @Test
    void withoutSackThreeDuplicatesAndEachPartialAckRetransmit() {
        withoutSack().play("""
    write 6000; > . 0:6000
    200 < .; < .; < .; > . 0:1000; cwnd 5
    300 < . ack=2000; > . 2000:3000
    400 < . ack=6000; 5000 cwnd 5
    """);
    }

    /** RFC 6298 §2.2, §5.5 and §5. */
    @Test
    void theTimeoutDoublesAndStaysSoUntilAnUnambiguousSample() {
        withoutSack().play("""
    write 1000; > . 0:1000; 400 > . 0:1000; cwnd 1; 1000 > . 0:1000
    1100 < . ack=1000; srtt 100; write 1000; > . 1000:2000
    2300 > . 1000:2000
    2400 < . ack=2000; write 1000; > . 2000:3000
    2580 < . ack=3000; srtt 110; write 1000; > . 3000:4000
    2920 > . 3000:4000
    """);
    }

    /** RFC 8985 §3.5. */
    @Test
    void aTimeoutResendsTheOldestSegmentAndSparesRecentOnes() {
        Timeline.established().play("""
    write 1000; > . 0:1000; 200 < . ack=1000; write 1000; > . 1000:2000
    500 > . 1000:2000
    790 write 2000; > . 2000:4000
    800 > . 1000:2000
    810 < . ack=2000; 890 < . ack=4000
    """);
    }

    @Test
    void aSpuriousTimeoutIsUndoneByItsEcho() {
        withTimestamps().play("""
    write 10000; > . 0:10000; 302 > . 9000:10000; 602 > . 0:1000; cwnd 1
    610 < . ack=1000 ts=2 echo=100; cwnd 11
    """);
    }

    @Test
    void theEchoOfADuplicateIsNoRoundTrip() {
        withTimestamps().play("""
    write 2000; > . 0:2000; 302 > . 1000:2000; 602 > . 0:1000; 1202 > . 0:1000
    1302 < . ack=2000 sack=0:1000 ts=2 echo=100; srtt 100
    """);
    }

    @Test
    void aRealTimeoutRestartsSlowly() {
        withTimestamps().play("""
    write 10000; > . 0:10000; 302 > . 9000:10000; 602 > . 0:1000
    702 < . ack=1000 ts=2 echo=602; > . 1000:3000; cwnd 2
    """);
    }

    @Test
    void aSpuriousFastRetransmissionIsUndoneByDsack() {
        Timeline.established().play("""
    write 4000; > . 0:4000; 200 < . sack=1000:4000; > . 0:1000; cwnd 5
    210 < . ack=4000; cwnd 5; 300 < . sack=0:1000; cwnd 10
    """);
    }

    @Test
    void dataThatTheReceiverDiscardedIsSentAgain() {
        Timeline.established().play("""
    write 4000; > . 0:4000; 200 < . sack=1000:4000; > . 0:1000
    300 < . ack=1000; 600 > . 1000:2000
    """);
    }

    @Test
    void pacedSegmentsLeaveInEvenBursts() {
        FixedWindow control = new FixedWindow(10);
        control.bitsPerSecond = 1_000_000;
        control.burstPackets = 2;
        Timeline.established(control).play("write 5000; > . 0:2000; 116 > . 2000:4000; 132 > . 4000:5000");
    }
}
