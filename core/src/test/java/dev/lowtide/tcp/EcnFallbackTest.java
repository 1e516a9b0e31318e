package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.SeededRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Giving up ECN on a path or a receiver that breaks it, and only there. */
class EcnFallbackTest {
    private static Wire prague(long seed) {
        return Wire.upload(seed, CongestionControlType.parse("prague"), 0);
    }

    private static void assertCarriesOnWithoutEct(Wire wire, EcnFault fault) {
        wire.runFor(20_000);
        assertThat(wire.client.ecnFault()).contains(fault);
        long before = wire.server.receivedBytes();
        wire.forward = packet -> {
            assertThat(packet.ecn).isEqualTo(Ecn.NOT_ECT);
            return true;
        };
        wire.runFor(1000);
        assertThat(wire.server.receivedBytes() - before).isGreaterThan(1_000_000);
    }

    @ParameterizedTest
    @CsvSource({"NOT_ECT,0", "NOT_ECT,2000", "ECT0,0", "ECT0,2000"})
    void aPathThatRewritesEct1IsFoundOut(Ecn rewritten, int afterMillis) {
        Wire wire = prague(1);
        wire.runFor(afterMillis);
        wire.forward = packet -> {
            packet.ecn = packet.ecn.isCapable() ? rewritten : packet.ecn;
            return true;
        };
        assertCarriesOnWithoutEct(wire, EcnFault.MANGLED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2000})
    void aPathThatDropsEctIsFoundOut(int afterMillis) {
        Wire wire = prague(1);
        wire.runFor(afterMillis);
        wire.forward = packet -> !packet.ecn.isCapable();
        assertCarriesOnWithoutEct(wire, EcnFault.BLOCKED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2000})
    void aReceiverWhoseEcnCapableAcksAreDroppedStopsSendingThem(int afterMillis) {
        Wire wire = prague(1);
        wire.runFor(afterMillis);
        wire.backward = packet -> !packet.ecn.isCapable();
        wire.runFor(20_000);
        assertThat(wire.server.receivedBytes()).isGreaterThan(20_000_000);
        assertThat(wire.client.ecnFault()).isEmpty();
    }

    @Test
    void aFrozenAceFieldIsFoundOut() {
        Wire wire = prague(1);
        wire.runFor(1000);
        wire.forward = packet -> wire.mark(packet, 0.05);
        wire.backward = packet -> {
            packet.tcp.setAce(0);
            return true;
        };
        assertCarriesOnWithoutEct(wire, EcnFault.MANGLED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"prague", "prague-linux", "cubic"})
    void neitherHeavyLossNorLongOutagesEndEcn(String control) {
        for (int seed = 0; seed < 5; seed++) {
            Wire wire = Wire.upload(seed, CongestionControlType.parse(control), 0);
            wire.runFor(500);
            for (int i = 0; i < 4; i++) {
                wire.loss = 0.2;
                wire.runFor(60_000);
                wire.loss = 1;
                wire.runFor(100_000);
            }
            assertThat(wire.client.ecnFault()).isEmpty();
            assertThat(wire.client.state()).isEqualTo(TcpState.ESTABLISHED);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.9, 0.5})
    void aReceiverThatHidesMarksFromAStandingQueueIsConvicted(double hiddenShare) {
        FixedWindow control = new FixedWindow(60);
        control.audits = true;
        Wire wire = Wire.upload(1, control, hiddenShare);
        wire.forward = packet -> wire.mark(packet, 0.2);
        assertCarriesOnWithoutEct(wire, EcnFault.MARKS_HIDDEN);
    }

    @Test
    void theSendersOwnMarksAreNotTakenForCongestion() {
        FixedWindow control = new FixedWindow(60);
        control.audits = true;
        Wire wire = Wire.upload(1, control, 0);
        int[] tests = {0};
        wire.forward = packet -> {
            tests[0] += packet.ecn == Ecn.CE ? 1 : 0;
            return true;
        };
        wire.runFor(10_000);
        assertThat(tests[0]).isGreaterThan(10);
        assertThat(control.markedPackets).isZero();
    }

    @Property(tries = 100, seed = "9331", shrinking = ShrinkingMode.OFF)
    void anHonestReceiverIsNeverConvicted(@ForAll long seed) {
        FixedWindow control = new FixedWindow(60);
        control.audits = true;
        Wire wire = Wire.upload(seed, control, 0);
        SeededRandom random = wire.random;
        boolean sack = random.chance(0.7);
        boolean timestamps = random.chance(0.7);
        boolean options = random.chance(0.5);
        double marking = random.chance(0.5) ? random.nextDouble() : 0;
        double ackLoss = random.chance(0.5) ? 0.7 * random.nextDouble() : 0;
        wire.forward = packet -> {
            packet.tcp.sackPermitted &= sack;
            packet.tcp.hasTimestamp &= timestamps;
            return wire.mark(packet, marking);
        };
        wire.runFor(100);
        wire.backward = packet -> {
            if (!options) {
                packet.tcp.clearAccEcnOption();
            }
            return !random.chance(ackLoss);
        };
        wire.loss = random.chance(0.5) ? 0.02 * random.nextDouble() : 0;
        wire.reordering = random.chance(0.5) ? 0.02 * random.nextDouble() : 0;
        wire.duplication = random.chance(0.5) ? 0.02 : 0;
        wire.runFor(8000);
        assertThat(wire.client.ecnFault())
                .as("seed %d: SACK %s, timestamps %s, options %s", seed, sack, timestamps, options)
                .isEmpty();
    }
}
