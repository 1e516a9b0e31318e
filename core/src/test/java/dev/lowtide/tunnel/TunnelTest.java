package dev.lowtide.tunnel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TunnelTest {
    private static final FlowKey OUTER = new FlowKey(FlowKey.ESP, Address.ipv4(8), 0, Address.ipv4(9), 0);
    private static final FlowKey INNER = new FlowKey(FlowKey.TCP, Address.ipv4(1), 5000, Address.ipv4(2), 80);

    private static Tunnel tunnel(String line) {
        return new Tunnel(Settings.defaults(Tunnel.PARAMETERS).withLine(line), OUTER);
    }

    private static Packet enter(Tunnel tunnel, Ecn ecn, int dscp) {
        Packet packet = new Packet();
        packet.flow = INNER;
        packet.ecn = ecn;
        packet.dscp = dscp;
        packet.ipBytes = 1400;
        tunnel.encapsulate(packet);
        return packet;
    }

    /** RFC 6040 Figures 1 and 3. */
    @ParameterizedTest
    @CsvSource({
        "normal, NOT_ECT, ECT0, ECT1, CE",
        "compatibility, NOT_ECT, NOT_ECT, NOT_ECT, NOT_ECT",
        "rfc3168, NOT_ECT, ECT0, ECT1, ECT0"
    })
    void theIngressSetsTheOuterFieldByItsModeAndKeepsTheInnerOne(String mode, Ecn notEct, Ecn ect0, Ecn ect1, Ecn ce) {
        Tunnel tunnel = tunnel("mode " + mode);
        Map.of(Ecn.NOT_ECT, notEct, Ecn.ECT0, ect0, Ecn.ECT1, ect1, Ecn.CE, ce).forEach((incoming, outer) -> {
            Packet packet = enter(tunnel, incoming, 0);
            assertThat(packet.ecn).isEqualTo(outer);
            assertThat(tunnel.decapsulate(packet)).isTrue();
            assertThat(packet.ecn).isEqualTo(incoming);
        });
        assertThat(tunnel.counters()).isEqualTo(new Tunnel.Counters(4, 4, 0, 0, 0, 0, 0, 0, 0));
    }

    @ParameterizedTest
    @CsvSource({
        "NOT_ECT, NOT_ECT NOT_ECT!!! NOT_ECT!!! drop!!!",
        "ECT0, ECT0 ECT0 ECT1 CE",
        "ECT1, ECT1 ECT1! ECT1 CE",
        "CE, CE CE CE!!! CE"
    })
    void theEgressFollowsFigure4OfRfc6040(Ecn inner, String row) {
        List<String> cells = new ArrayList<>();
        for (Ecn outer : List.of(Ecn.NOT_ECT, Ecn.ECT0, Ecn.ECT1, Ecn.CE)) {
            Tunnel tunnel = tunnel("");
            Packet packet = enter(tunnel, inner, 0);
            packet.ecn = outer;
            boolean forwarded = tunnel.decapsulate(packet);
            Tunnel.Counters counters = tunnel.counters();
            assertThat(counters.ecnDrops()).isEqualTo(forwarded ? 0 : 1);
            cells.add((forwarded ? packet.ecn.name() : "drop")
                    + "!".repeat((int) (3 * counters.dangerous() + counters.possiblyDangerous())));
        }
        assertThat(String.join(" ", cells)).isEqualTo(row);
    }

    @Test
    void aLegacyEgressLosesMarks() {
        Tunnel tunnel = tunnel("egress legacy");
        Packet packet = enter(tunnel, Ecn.ECT1, 0);
        packet.ecn = Ecn.CE;
        assertThat(tunnel.decapsulate(packet)).isTrue();
        assertThat(packet.ecn).isEqualTo(Ecn.ECT1);
        assertThat(tunnel.counters().lostMarks()).isOne();
    }

    @Test
    void theFlowIsHiddenAndThePacketLargerOnlyInside() {
        Tunnel tunnel = tunnel("overhead 60");
        Packet packet = enter(tunnel, Ecn.ECT1, 0);
        assertThat(packet.flow).isEqualTo(OUTER);
        assertThat(packet.ipBytes).isEqualTo(1460);
        tunnel.decapsulate(packet);
        assertThat(packet.flow).isEqualTo(INNER);
        assertThat(packet.ipBytes).isEqualTo(1400);
    }

    /** The problem of RFC 9331 §6.2, and each of its remedies. */
    @Tag("rfc9331:6.2:a")
    @ParameterizedTest
    @CsvSource({
        "replay_window 64, 63, true",
        "replay_window 64, 64, false",
        "replay_window 1024, 1000, true",
        "replay_window 0, 1000, true",
        "replay_window 64 associations dscp, 1000, true",
        "replay_window 64 associations ecn, 1000, true"
    })
    void aClassicPacketThatL4sPacketsOvertakeSurvivesOnlyWithinItsWindow(
            String line, int overtaking, boolean survives) {
        Tunnel tunnel = tunnel(line);
        Packet classic = enter(tunnel, Ecn.ECT0, 0);
        for (int i = 0; i < overtaking; i++) {
            Packet l4s = enter(tunnel, Ecn.ECT1, 45);
            l4s.dscp = 0;
            assertThat(tunnel.decapsulate(l4s)).isTrue();
        }
        assertThat(tunnel.decapsulate(classic)).isEqualTo(survives);
        assertThat(tunnel.counters().tooOld()).isEqualTo(survives ? 0 : 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 32, 63, 64, 65, 127, 1000})
    void theWindowAgreesWithASetOfEveryNumberSeen(int size) {
        SeededRandom random = new SeededRandom(size);
        ReplayWindow window = new ReplayWindow(size);
        Set<Long> seen = new HashSet<>();
        long highest = 0;
        for (int i = 0; i < 20_000; i++) {
            long sequence = Math.max(
                    1, highest + (random.chance(0.001) ? random.below(1L << 40) : 5 - random.below(size + 10L)));
            ReplayWindow.Verdict expected = ReplayWindow.Verdict.TOO_OLD;
            if (highest - sequence < size) {
                expected = seen.add(sequence) ? ReplayWindow.Verdict.FRESH : ReplayWindow.Verdict.DUPLICATE;
            }
            assertThat(window.admit(sequence)).isEqualTo(expected);
            highest = Math.max(highest, sequence);
        }
    }
}
