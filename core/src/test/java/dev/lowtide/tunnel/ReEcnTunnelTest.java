package dev.lowtide.tunnel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.Settings;
import dev.lowtide.reecn.ExtendedEcn;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ReEcnTunnelTest {
    private final Tunnel tunnel = new Tunnel(Settings.defaults(Tunnel.PARAMETERS), FlowKey.NONE);
    private final Packet packet = new Packet();

    private void enter(ExtendedEcn codepoint) {
        codepoint.writeTo(packet);
        tunnel.encapsulate(packet);
    }

    @ParameterizedTest
    @EnumSource(ExtendedEcn.class)
    @Tag("reecn:4.2:a")
    void theOuterHeaderShowsTheSameCodepoint(ExtendedEcn codepoint) {
        enter(codepoint);
        assertThat(ExtendedEcn.of(packet)).isEqualTo(codepoint);
        assertThat(tunnel.decapsulate(packet)).isTrue();
        assertThat(ExtendedEcn.of(packet)).isEqualTo(codepoint);
        assertThat(tunnel.counters().reFlagChanges()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"RECT, NEGATIVE", "RE_ECHO, CANCELLED", "FNE, NEGATIVE"})
    void aMarkInsideTheTunnelComesOut(ExtendedEcn sent, ExtendedEcn received) {
        enter(sent);
        packet.ecn = Ecn.CE;
        assertThat(tunnel.decapsulate(packet)).isTrue();
        assertThat(ExtendedEcn.of(packet)).isEqualTo(received);
        assertThat(tunnel.counters().dangerous()).isZero();
    }

    @Test
    void aChangedFlagRaisesAnAlarmAndIsNotPassedOn() {
        enter(ExtendedEcn.RECT);
        packet.reFlag = false;
        assertThat(tunnel.decapsulate(packet)).isTrue();
        assertThat(ExtendedEcn.of(packet)).isEqualTo(ExtendedEcn.RECT);
        assertThat(tunnel.counters().reFlagChanges()).isEqualTo(1);
    }

    @Test
    void aMarkAroundLegacyTrafficRaisesAnAlarm() {
        enter(ExtendedEcn.NOT_RECT);
        packet.ecn = Ecn.CE;
        assertThat(tunnel.decapsulate(packet)).isFalse();
        assertThat(tunnel.counters().dangerous()).isEqualTo(1);
    }
}
