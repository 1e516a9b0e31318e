package dev.lowtide.cli.inspect;

import static dev.lowtide.cli.inspect.Dialogue.CWR;
import static dev.lowtide.cli.inspect.Dialogue.ECE;
import static dev.lowtide.cli.inspect.Dialogue.SEGMENT_BYTES;
import static dev.lowtide.cli.inspect.Hex.CE;
import static dev.lowtide.cli.inspect.Hex.ECT0;
import static dev.lowtide.cli.inspect.Hex.ECT1;
import static dev.lowtide.cli.inspect.Hex.NOT_ECT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class TcpFeedbackTest {
    private static final String CLIENT = "192.0.2.1";

    @TempDir
    Path folder;

    private Outcome inspect(Dialogue dialogue) throws IOException {
        return Outcome.inspect(folder, dialogue.file);
    }

    /** An Accurate ECN option for a flow of ECT(1), with the counters' initial values added (§3.2.1). */
    static String option(String start, long ect1Bytes, long ceBytes) {
        long ect1 = (ect1Bytes + 1) & 0xffffff;
        boolean ect1First = start.equals("ae0b") || start.endsWith("acc1");
        return start + "%06x%06x%06x".formatted(ect1First ? ect1 : 1, ceBytes & 0xffffff, ect1First ? 1 : ect1);
    }

    /** Accurate ECN's Table 2. */
    @ParameterizedTest
    @CsvSource({"7,2,accecn", "7,1,rfc3168", "7,0,none", "3,1,rfc3168", "3,0,none", "0,0,none"})
    void theHandshakeSettlesTheFeedbackOfBothDirections(int syn, int synAck, String feedback) throws IOException {
        Outcome result = inspect(new Dialogue().syn(NOT_ECT, syn).synAck(synAck, ""));
        assertThat(result.json().get("flows").findValuesAsString("feedback")).containsExactly(feedback, feedback);
        assertThat(result.findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "0,7,7,0,reflects",
        "0,3,3,0,reflects",
        "0,0,1,0,did not ask for",
        "1,7,2,2,passed here as ECT(1) but arrived as Not-ECT",
        "0,7,2,0,zeroed",
        "0,7,2,4,passed here as Not-ECT but arrived as ECT(0)"
    })
    void aMangledHandshakeIsAFinding(int synEcn, int syn, int synAck, int ack, String cause) throws IOException {
        Outcome result =
                inspect(new Dialogue().syn(synEcn, syn).synAck(synAck, "").send(NOT_ECT, ack, 0));
        assertThat(result.findings()).containsExactly("mangled_handshake");
        assertThat(result.out()).contains(cause);
    }

    @Test
    void aSynThatIsAnsweredOnlyWithoutEcnIsAFinding() throws IOException {
        assertThat(inspect(new Dialogue()
                                .syn(NOT_ECT, 7)
                                .pause(1000)
                                .syn(NOT_ECT, 0)
                                .synAck(0, ""))
                        .findings())
                .containsExactly("ecn_syn_unanswered");
    }

    @ParameterizedTest
    @CsvSource({
        "0,1,ect1_without_accurate_feedback",
        "1,1,ect1_without_accurate_feedback",
        "0,2,ect_without_feedback",
        "1,0,ecn_unused"
    })
    void codepointsMustSuitTheFeedback(int synAck, int ecn, String code) throws IOException {
        Outcome result =
                inspect(new Dialogue().syn(NOT_ECT, 7).synAck(synAck, "").data(ecn, 0, 10));
        assertThat(result.findings()).containsExactly(code);
        assertThat(result.flowFrom(CLIENT).get("l4s").asBoolean()).isFalse();
    }

    @Test
    void theCounterStartsAtFiveAndWraps() throws IOException {
        Dialogue dialogue = Dialogue.accurate();
        for (int marks = 0; marks <= 20; marks++) {
            dialogue.data(ECT1, 5, 2).ack(5 + marks, "");
        }
        JsonNode flow = inspect(dialogue).flowFrom(CLIENT);
        assertThat(flow.get("ce_packets_fed_back").asInt()).isEqualTo(20);
        assertThat(flow.get("ce_bytes_fed_back").isNull()).isTrue();
        assertThat(flow.get("l4s").asBoolean()).isTrue();
        assertThat(flow.at("/rtt_ms/mean").asDouble()).isEqualTo(Dialogue.RTT_MILLIS);
    }

    @ParameterizedTest
    @CsvSource({"0,0", "1,10"})
    void afterLostAcksTheBareCounterIsTakenToKeepItsPace(int marksPerAck, int hiddenMarks) throws IOException {
        Dialogue dialogue = Dialogue.accurate();
        for (int ack = 1; ack <= 20; ack++) {
            dialogue.data(ECT1, 5, 2).ack(5 + ack * marksPerAck, "");
        }
        int marks = 20 * marksPerAck + hiddenMarks;
        dialogue.data(ECT1, 5, 20).ack(5 + marks, "");
        assertThat(inspect(dialogue).flowFrom(CLIENT).get("ce_packets_fed_back").asInt())
                .isEqualTo(marks);
    }

    /** Each ACK covers 60 segments, of which 20 were marked; 18 MB pass the 24-bit counter's range. */
    @ParameterizedTest
    @ValueSource(strings = {"ac0b", "ae0b", "fe0dacce", "fe0dacc0", "fe0dacc1"})
    void optionsGiveExactCountsAcrossWrapsAndLostAcks(String start) throws IOException {
        Dialogue dialogue =
                new Dialogue().syn(NOT_ECT, 7).synAck(2, option(start, 0, 0)).send(NOT_ECT, 2, 0);
        for (int round = 1; round <= 900; round++) {
            dialogue.skip(59 * SEGMENT_BYTES)
                    .data(ECT1, 5, 1)
                    .ack(5 + 20 * round, option(start, 40_000L * round, 20_000L * round));
        }
        JsonNode flow = inspect(dialogue).flowFrom(CLIENT);
        assertThat(flow.get("ce_packets_fed_back").asInt()).isEqualTo(18_000);
        assertThat(flow.get("ce_bytes_fed_back").asInt()).isEqualTo(18_000_000);
        assertThat(flow.get("marks_per_round").asDouble()).isEqualTo(20);
    }

    @Test
    void aCaptureThatBeginsLateCountsFromWhereTheCountersStand() throws IOException {
        Dialogue dialogue = new Dialogue();
        for (int marks = 9001; marks <= 9011; marks++) {
            dialogue.data(ECT1, 5, 2).ack(5 + marks, option("ae0b", 1000L * marks, 1000L * marks));
        }
        JsonNode flow = inspect(dialogue).flowFrom(CLIENT);
        assertThat(flow.get("feedback").asString()).isEqualTo("accecn");
        assertThat(flow.get("ce_packets_fed_back").asInt()).isEqualTo(10);
        assertThat(flow.get("ce_bytes_fed_back").asInt()).isEqualTo(10_000);
    }

    @Test
    void countersThatSeemToGoBackAreNoMarks() throws IOException {
        JsonNode flow = inspect(Dialogue.accurate()
                        .data(ECT1, 5, 1)
                        .ack(5, "ac0b ffffff ffffff ffffff")
                        .data(ECT1, 5, 1)
                        .ack(5, option("ac0b", 2000, 0)))
                .flowFrom(CLIENT);
        assertThat(flow.get("ce_bytes_fed_back").asInt(-1)).isZero();
    }

    @Test
    void marksThatAreNotFedBackAreAFinding() throws IOException {
        assertThat(inspect(Dialogue.accurate().data(CE, 5, 3).ack(5, "")).findings())
                .containsExactly("marks_not_fed_back");
        assertThat(inspect(Dialogue.accurate().data(CE, 5, 3).ack(8, "")).findings())
                .isEmpty();
        assertThat(inspect(Dialogue.classic().data(CE, 0, 1).ack(0, "")).findings())
                .containsExactly("marks_not_fed_back");
        assertThat(inspect(Dialogue.classic().data(CE, 0, 1)).findings()).isEmpty();
    }

    @Test
    void classicFlagsAreCountedWithoutThoseOfTheHandshake() throws IOException {
        Outcome result = inspect(Dialogue.classic()
                .data(CE, 0, 1)
                .ack(ECE, "")
                .data(ECT0, 0, 1)
                .ack(ECE, "")
                .data(ECT0, CWR, 1)
                .ack(0, ""));
        assertThat(result.flowFrom("192.0.2.2").get("ece_packets").asInt()).isEqualTo(2);
        assertThat(result.flowFrom(CLIENT).get("cwr_packets").asInt()).isOne();
        assertThat(result.findings()).isEmpty();
    }

    @Test
    void countersThatStandStillShowBleachingFurtherOn() throws IOException {
        assertThat(inspect(Dialogue.accurate().data(ECT1, 5, 20).ack(5, option("ae0b", 0, 0)))
                        .findings())
                .containsExactly("bleached");
        assertThat(inspect(Dialogue.accurate().data(ECT1, 5, 20).ack(5, option("ae0b", 20_000, 0)))
                        .findings())
                .isEmpty();
    }

    @Test
    void aSenderThatNeverSendsCwrIsUnresponsive() throws IOException {
        Dialogue dialogue = Dialogue.classic();
        for (int round = 0; round < 150; round++) {
            dialogue.data(ECT0, 0, 2).ack(ECE, "");
        }
        assertThat(inspect(dialogue).findings()).containsExactly("unresponsive");
    }

    @Test
    void aSawtoothOnEct1IsAFinding() throws IOException {
        Dialogue dialogue = Dialogue.accurate();
        for (int round = 0; round < 100; round++) {
            dialogue.data(ECT1, 5, 10 + round % 10).ack(5 + (round + 1) / 10, "");
        }
        assertThat(inspect(dialogue).findings()).containsExactly("classic_response_on_ect1");
    }

    @ParameterizedTest
    @CsvSource({"1,0,1", "20,1,0"})
    void aGapThatFillsWithinARoundTripWasNoLoss(int lateMillis, int lost, int reordered) throws IOException {
        Dialogue dialogue =
                Dialogue.accurate().data(ECT1, 5, 2).ack(5, "").data(ECT1, 5, 2).ack(5, "");
        dialogue.skip(SEGMENT_BYTES)
                .data(ECT1, 5, 1)
                .pause(lateMillis)
                .skip(-2 * SEGMENT_BYTES)
                .data(ECT1, 5, 1);
        JsonNode flow = inspect(dialogue).flowFrom(CLIENT);
        assertThat(flow.get("lost").asInt()).isEqualTo(lost);
        assertThat(flow.get("reordered").asInt()).isEqualTo(reordered);
    }

    @Test
    void aSegmentSeenOnTwoInterfacesIsNoRetransmission() throws IOException {
        String segment = Hex.ipv6(1, 2, ECT1, Hex.TCP, Hex.tcp(40000, 80, 1, 1, 0x10, "") + Hex.zeros(100));
        Outcome result = Outcome.inspect(
                folder,
                new CaptureFile()
                        .section(ByteOrder.BIG_ENDIAN)
                        .describeInterface(CaptureFile.RAW, 6)
                        .describeInterface(CaptureFile.RAW, 6)
                        .enhancedPacket(0, 1, segment)
                        .enhancedPacket(1, 2, segment));
        assertThat(result.json().at("/flows/0/lost").asInt(-1)).isZero();
        assertThat(result.findings()).containsExactly("duplicate_packets");
    }
}
