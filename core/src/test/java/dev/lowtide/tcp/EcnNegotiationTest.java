package dev.lowtide.tcp;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.classic.Reno;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** AccECN §3.1 and §3.2.2.1, and RFC 3168 §6.1. In a script, {@code ace} is AE, CWR and ECE as a number. */
class EcnNegotiationTest {
    private static Timeline client(String control) {
        return Timeline.client(FeedbackScheme.ACCECN, CongestionControlType.parse(control));
    }

    private static Timeline server() {
        return Timeline.server(FeedbackScheme.ACCECN, new FixedWindow(10));
    }

    /** Table 2. A Not-ECT SYN that arrived as anything else shows a mangling path. */
    @ParameterizedTest
    @Tag("rfc9331:4.1:a")
    @Tag("rfc9331:4.2:a")
    @CsvSource({
        "2,ACCECN,ECT1",
        "3,ACCECN,NOT_ECT",
        "4,ACCECN,NOT_ECT",
        "6,ACCECN,NOT_ECT",
        "5,ACCECN,ECT1",
        "1,RFC3168,ECT0",
        "0,NONE,NOT_ECT",
        "7,NONE,NOT_ECT"
    })
    void pragueSendsEct1OnlyWithAccurateFeedback(int synAck, String feedback, String codepoint) {
        for (String control : List.of("prague", "prague-linux")) {
            client(control)
                    .play(
                            "> S ace=7 ecn=NOT_ECT option=none; 100 < S. ace=%d; > .; feedback %s; write 10; > . 0:10 ecn=%s"
                                    .formatted(synAck, feedback, codepoint));
        }
    }

    @ParameterizedTest
    @Tag("rfc9331:4.3:b")
    @ValueSource(strings = {"reno", "cubic", "dctcp"})
    void aClassicControlInItsPlaceSendsEct0(String control) {
        client(control).play("> S; 100 < S. ace=2; > . ecn=NOT_ECT; write 10; > . 0:10 ecn=ECT0");
    }

    @ParameterizedTest
    @CsvSource({
        "ACCECN,7,NOT_ECT,2,ACCECN",
        "ACCECN,7,ECT1,3,ACCECN",
        "ACCECN,7,ECT0,4,ACCECN",
        "ACCECN,7,CE,6,ACCECN",
        "ACCECN,3,NOT_ECT,1,RFC3168",
        "ACCECN,0,NOT_ECT,0,NONE",
        "ACCECN,5,NOT_ECT,2,ACCECN",
        "RFC3168,7,NOT_ECT,1,RFC3168",
        "RFC3168,3,NOT_ECT,1,RFC3168",
        "RFC3168,1,NOT_ECT,0,NONE",
        "NONE,7,NOT_ECT,0,NONE"
    })
    void theServerAnswersAsTable2Says(FeedbackScheme scheme, int syn, String codepoint, int synAck, String feedback) {
        Timeline.server(scheme, new Reno(false))
                .play("< S ace=%d ecn=%s; > S. ace=%d; feedback %s".formatted(syn, codepoint, synAck, feedback));
    }

    /** Table 3. */
    @ParameterizedTest
    @CsvSource({"NOT_ECT,2,5", "ECT1,3,5", "ECT0,4,5", "CE,6,6"})
    void aPureAckReportsTheSynAcksCodepointBeforeAnyData(String codepoint, int reported, int counter) {
        client("reno")
                .play("> S; write 10; 100 < S. ace=2 ecn=%s; > . ace=%d; > . 0:10 ace=%d"
                        .formatted(codepoint, reported, counter));
    }

    /** Table 4, for a SYN/ACK that was sent as ECT(1). */
    @ParameterizedTest
    @CsvSource({"0,MANGLED,5", "1,none,5", "2,MANGLED,5", "3,none,5", "5,none,5", "6,none,6", "7,none,5"})
    void theServerReadsTheHandshakesAck(int ace, String fault, int counter) {
        server().play(
                        "< S ace=7; > S. ecn=ECT1 e0b=1 ceb=0 e1b=1; 100 < . ace=%d; fault %s; write 10; > . 0:10; 200 < . ack=10 ace=%d; marks 0"
                                .formatted(ace, fault, counter));
    }

    @Test
    void aCopyOfTheHandshakesAckIsNotReadAsACount() {
        server().play(
                        "< S ace=7 ts=1; > S.; write 10; 100 < . ace=3 ts=2; > . 0:10; < . ts=3; 200 < . ack=10 ace=5 ts=4; marks 0");
    }

    @Test
    void theThirdSynAsksForNoEcn() {
        client("reno")
                .play("> S ace=7; 1000 > S ace=7; 3000 > S ace=0; < S. ace=1; > .; write 10; > . 0:10 ecn=NOT_ECT");
    }

    @Test
    void theSynAckDropsItsOptionAndThenItsFlags() {
        server().play("""
    < S ace=7; > S. ace=2 option=174; 1000 > S. ace=2 option=none ecn=NOT_ECT; 3000 > S. ace=0
    < . ace=2; feedback ACCECN; write 10; > . 0:10 ecn=NOT_ECT
    """);
    }

    @Test
    void oneLostSynAckDoesNotCostEcn() {
        server().play("< S ace=7; > S.; 1000 > S. ace=2; < S; > S. ace=2; 1100 < . ace=2; fault none");
    }

    @Test
    void aLateAnswerToTheFirstSynAckIsNoMangling() {
        server().play("< S ace=7; > S. ecn=ECT1; 1000 > S. ecn=NOT_ECT; 1100 < . ace=3; fault none");
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 7})
    void aServerSendsNoEctAfterASynWithoutEcn(int first) {
        server().play("< S ace=%d; > S.; < S ace=0; > S.; < . ace=2; write 10; > . 0:10 ecn=NOT_ECT".formatted(first));
    }

    @Test
    void aSynForTheOtherKindOfEcnIsReset() {
        server().play("< S ace=7; > S.; < S ace=3; > R.; state LISTEN");
    }

    @Test
    void aClassicReceiverEchoesUntilCwr() {
        Timeline.server(FeedbackScheme.RFC3168, new Reno(false)).play("""
    < S ace=3; > S. ace=1 ecn=NOT_ECT; 100 < . 0:10 ace=0 ecn=ECT0; > . ace=0 ecn=NOT_ECT
    < . len=10 ecn=CE; > . ace=1; < . len=10; > . ace=1
    < . len=10 ace=2 ecn=CE; > . ace=1; < . len=10 ace=2; > . ace=0
    """);
    }

    @Test
    void aClassicSenderHalvesOncePerWindowAndSaysSoOnce() {
        Timeline.client(FeedbackScheme.RFC3168, new Reno(false)).play("""
    > S ace=3; 100 < S. ace=1; > . ace=0; write 4000; > . 0:4000 ecn=ECT0
    200 < . ack=2000 ace=1; cwnd 5; < . ack=4000; cwnd 5
    write 2000; > . 4000:5000 ace=2; > . 5000:6000 ace=0
    402 > . 5000:6000 ecn=NOT_ECT
    """);
    }

    @Test
    void withEcnPlusPlusAcksAndRetransmissionsAreEcnCapableUntilATimeout() {
        Timeline.client(FeedbackScheme.ACCECN, new FixedWindow(10)).play("""
    > S; 100 < S. ace=2; > . ecn=ECT1; write 2000; > . 0:2000
    302 > . 1000:2000 ecn=ECT1; 602 > . 0:2000 ecn=NOT_ECT
    """);
    }

    @Test
    void withoutSackAcksAreNotEcnCapable() {
        client("prague").play("> S; 100 < S. ace=2 sackok=0; > . ecn=NOT_ECT");
    }
}
