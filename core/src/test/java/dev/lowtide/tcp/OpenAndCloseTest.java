package dev.lowtide.tcp;

import org.junit.jupiter.api.Test;

/** RFC 9293 §3.5, §3.6 and §3.10, and RFC 5961. */
class OpenAndCloseTest {
    private static Timeline server() {
        return Timeline.server(1 << 17);
    }

    @Test
    void aClientOffersEveryOptionAndOpens() {
        Timeline.client().play("""
    > S seq=-1 mss=1460 sackok=1 scale=2 echo=0 win=65535; state SYN_SENT
    100 < S. ts=77; > . seq=0 ack=0 echo=77 win=32768; state ESTABLISHED; srtt 100
    """);
    }

    @Test
    void aServerAnswersOnlyTheOptionsThatWereOffered() {
        server().play("""
    < S sackok=0 scale=none; > S. seq=-1 ack=0 sackok=0 scale=none echo=none; state SYN_RECEIVED
    100 < .; state ESTABLISHED; srtt 100
    """);
    }

    @Test
    void aPeerThatNamesNoSegmentSizeGets536Bytes() {
        Timeline.client().play("> S; 100 < S. mss=none; > .; write 1000; > . 0:536; > . 536:1000");
    }

    @Test
    void dataCompletesAHandshakeWhoseAckWasLost() {
        server().play("< S; > S.; 100 < . 0:500; > . ack=500; read 500");
    }

    @Test
    void theSynBacksOffAndLeavesATimeoutOfThreeSeconds() {
        Timeline.client().play("""
    > S; 1000 > S; 3000 > S; 7000 > S
    7100 < S.; > .; srtt 0; write 1000; > . 0:1000
    10100 > . 0:1000
    """);
    }

    @Test
    void aRepeatedSynIsEchoedSoThatTheTimeoutIsNotTakenForTheRoundTrip() {
        server().play("< S ts=5; > S. echo=5; 900 < S ts=905; > S. echo=905");
        Timeline.client().play("> S; 100 < S. ts=5; > . echo=5; 1100 < S. ts=1005; > . echo=1005");
    }

    @Test
    void bothEndsMayOpenAtOnce() {
        Timeline.client().play("> S; 50 < S; > S. seq=-1 ack=0; state SYN_RECEIVED; 100 < S.; state ESTABLISHED");
    }

    @Test
    void onlyAResetThatAcknowledgesTheSynRefuses() {
        Timeline.client().play("> S; < R; < R. ack=9; state SYN_SENT; < R. ack=0; state CLOSED; failure REFUSED");
    }

    @Test
    void aHalfOpenConnectionIsResetByTheNewOne() {
        Timeline.client().play("> S; < . ack=700; > R seq=700; state SYN_SENT");
    }

    @Test
    void aListenerResetsStrayAcksAndListensAgainAfterAReset() {
        server().play("""
    < . ack=42; > R seq=42; < R; < F; state LISTEN
    < S; > S.; < . ack=42; > R seq=42; < R seq=0; state LISTEN
    < S; > S.; < . ack=0 seq=0; state ESTABLISHED
    """);
    }

    @Test
    void aClosedEndResetsEverythingButResets() {
        server().play("close; < S; > R. ack=0; < F 0:10; > R. ack=11; < . ack=5; > R seq=5; < R");
    }

    @Test
    void theEndThatClosesFirstWaitsAMinuteAfterTheLastFin() {
        Timeline.established().play("""
    close; > F. seq=0; state FIN_WAIT_1
    200 < . ack=1; state FIN_WAIT_2; < . 0:100; > . ack=100
    300 < F.; > . seq=1 ack=101; state TIME_WAIT; read 100; read -1
    1000 < F. seq=100; > . ack=101; < R
    60999 state TIME_WAIT; 61000 state CLOSED; failure none
    """);
    }

    @Test
    void theEndThatClosesSecondCanStillSend() {
        Timeline.established().play("""
    < F.; > . ack=1; state CLOSE_WAIT; write 500; > . 0:500
    200 < . ack=500; close; > F. seq=500; state LAST_ACK
    300 < . ack=501; state CLOSED; failure none
    """);
    }

    @Test
    void bothEndsMayCloseAtOnce() {
        Timeline.established().play("close; > F.; 150 < F.; > . ack=1; state CLOSING; 200 < . ack=1; state TIME_WAIT");
    }

    @Test
    void oneSegmentMayAcknowledgeTheFinAndCarryTheOther() {
        Timeline.established().play("close; > F.; 200 < F. ack=1; > . ack=1; state TIME_WAIT");
    }

    @Test
    void aFinBeyondAHoleIsSackedAndWaits() {
        Timeline.established()
                .play(
                        "< F. seq=1000; > . ack=0 sack=1000:1001; state ESTABLISHED; < . 0:1000; > . ack=1001 sack=none; state CLOSE_WAIT");
    }

    @Test
    void aResetAfterBothStreamsEndedIsNoFailure() {
        Timeline.established().play("< F.; > .; close; > F.; < R; state CLOSED; failure none");
    }

    @Test
    void abortSendsAReset() {
        Timeline.established().play("write 300; > . 0:300; abort; > R seq=300; failure ABORTED");
    }

    @Test
    void onlyAnExactResetEndsTheConnection() {
        Timeline.established()
                .play("< R seq=-1; < R seq=200000; < R seq=1; > . ack=0; state ESTABLISHED; < R seq=0; failure RESET");
    }

    @Test
    void aSynIsChallengedAtMostTwiceASecond() {
        Timeline.established()
                .play("< S seq=50; > . ack=0; 599 < S seq=50; 600 < S seq=50; > . ack=0; state ESTABLISHED");
    }

    @Test
    void dataWithAnImpossibleAckIsRefused() {
        Timeline.established()
                .play("< . 0:10 ack=1; > . ack=0; 700 < . 0:10 ack=-65536; > . ack=0; < . 0:10 ack=-65535; > . ack=10");
    }

    @Test
    void dataWithAnOldTimestampIsRefused() {
        Timeline.client()
                .play("> S; 100 < S. ts=500; > .; < . 0:10 ts=400; > . ack=0; < . 0:10 ts=501; > . ack=10 echo=501");
    }
}
