package dev.lowtide.reecn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Packet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtendedEcnTest {
    /** Tables 1, 2 and 3 of the draft. */
    @ParameterizedTest
    @CsvSource({
        "0, false, NOT_RECT, 0, 1, true", "0, true, FNE, 1, 4, false", "1, false, RE_ECHO, 1, 5, false",
                "1, true, RECT, 0, 3, false",
        "2, false, ECT0, 0, 2, true", "2, true, UNUSED, 0, 2, true", "3, false, CANCELLED, 0, 3, false",
                "3, true, NEGATIVE, -1, 3, false"
    })
    void followsTheDraftsTables(
            int field, boolean flag, ExtendedEcn codepoint, int worth, int preference, boolean legacy) {
        Packet packet = new Packet();
        codepoint.writeTo(packet);
        assertThat(packet.ecn.bits()).isEqualTo(field);
        assertThat(packet.reFlag).isEqualTo(flag);
        assertThat(ExtendedEcn.of(packet)).isEqualTo(codepoint);
        assertThat(codepoint.worth()).isEqualTo(worth);
        assertThat(codepoint.dropPreference()).isEqualTo(preference);
        assertThat(codepoint.isLegacy()).isEqualTo(legacy);
    }
}
