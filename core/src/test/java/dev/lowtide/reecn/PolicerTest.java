package dev.lowtide.reecn;

import static dev.lowtide.reecn.ModelFlow.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PolicerTest {
    private static Policer policer(String line) {
        return new Policer(Settings.defaults(Policer.PARAMETERS).withLine(line), new SeededRandom(1));
    }

    /** Offers a packet a millisecond for ten seconds, each from another port, and counts those that pass. */
    private static int passed(Policer policer, long user, ExtendedEcn codepoint) {
        int passed = 0;
        for (int millis = 0; millis < 10_000; millis++) {
            passed += policer.judge(ModelFlow.packet(ModelFlow.key(1, millis), codepoint), user, millis * MS) == null
                    ? 1
                    : 0;
        }
        return passed;
    }

    @ParameterizedTest
    @EnumSource(names = {"RE_ECHO", "CANCELLED", "FNE"})
    void eachUserDeclaresItsBurstAndItsAllowanceWhateverTheFlows(ExtendedEcn codepoint) {
        Policer policer = policer("allowance 120kbit burst 30000");
        assertThat(passed(policer, 1, codepoint)).isEqualTo(20 + 100);
        assertThat(passed(policer, 2, codepoint)).isEqualTo(20 + 100);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECT", "NEGATIVE", "NOT_RECT", "ECT0", "UNUSED"})
    void packetsThatDeclareNothingAreFree(ExtendedEcn codepoint) {
        assertThat(passed(policer("allowance 1bit burst 1"), 1, codepoint)).isEqualTo(10_000);
    }

    @Test
    void fneHasALimitOfItsOwn() {
        assertThat(passed(policer("charge_fne off fne_per_second 50"), 1, ExtendedEcn.FNE))
                .isEqualTo(50 + 500);
    }

    @ParameterizedTest
    @CsvSource({"NOT_RECT, 1010", "ECT0, 1010", "UNUSED, 1010", "RECT, 10000"})
    void onlyLegacyTrafficIsHeldToTheLegacyRate(ExtendedEcn codepoint, int packets) {
        assertThat(passed(policer("legacy_rate 1.2Mbit"), 1, codepoint)).isEqualTo(packets);
    }

    /** At 1% and 20 ms, Mathis's formula gives 612 packets a second. */
    @ParameterizedTest
    @CsvSource({"600, false", "700, true"})
    void thePerFlowVariantAllowsTcpsRateAndNoMore(int packetsPerSecond, boolean sanctioned) {
        Policer policer = policer("per flow tolerance 1 rtt 20ms depth 2s");
        Set<Sanction> sanctions = new HashSet<>();
        for (long i = 0; i < 60L * packetsPerSecond; i++) {
            Packet packet =
                    ModelFlow.packet(ModelFlow.key(1, 1), i % 100 == 0 ? ExtendedEcn.RE_ECHO : ExtendedEcn.RECT);
            sanctions.add(policer.judge(packet, 1, i * 1000 * MS / packetsPerSecond));
        }
        assertThat(sanctions.contains(Sanction.OVER_FLOW_RATE)).isEqualTo(sanctioned);
    }
}
