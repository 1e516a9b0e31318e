package dev.lowtide.reecn;

import static dev.lowtide.reecn.ModelFlow.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Offset.offset;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DropperTest {
    private final Dropper dropper = new Dropper(Settings.defaults(Dropper.PARAMETERS), new SeededRandom(1));

    @ParameterizedTest
    @ValueSource(longs = {5, 200, 900})
    void anHonestFlowLosesNothingEvenWhenWholeRoundsAreMarked(long rttMillis) {
        ModelFlow flow = new ModelFlow(1, rttMillis, 0);
        for (long millis = 0; millis < 30_000; millis++) {
            flow.send(dropper, millis % 7000 < 400 ? 1 : 0.02, millis * MS);
        }
        assertThat(flow.dropped).isZero();
    }

    /**
     * It still re-echoes its losses, dropped marks among them, so the shortfall settles at q = share (1 - q). Each loss
     * also draws a packet that passes, which leaves q / (1 + q) dropped.
     */
    @ParameterizedTest
    @ValueSource(doubles = {0.25, 0.5, 1})
    void anUnresponsiveCheatLosesInStepWithWhatItHides(double share) {
        ModelFlow flow = new ModelFlow(1, 20, share);
        int droppedEarly = 0;
        for (long millis = 0; millis < 90_000; millis++) {
            flow.send(dropper, 0.05, millis * MS);
            droppedEarly = millis < 60_000 ? flow.dropped : droppedEarly;
        }
        assertThat((flow.dropped - droppedEarly) / 30_000.0).isCloseTo(share / (1 + 2 * share), offset(0.05));
        assertThat(flow.sanctions).containsOnlyKeys(Sanction.NEGATIVE_FLOW);
    }

    /** So redundant coding cannot buy back what understating loses (Framework §4.3). */
    @Test
    void aFlowThatDeclaresNothingGetsNothingThrough() {
        FlowKey key = ModelFlow.key(1, 1);
        dropper.judge(ModelFlow.packet(key, ExtendedEcn.FNE), 0);
        int passed = 0;
        for (long millis = 1; millis < 40_000; millis++) {
            Packet packet = ModelFlow.packet(key, millis % 10 == 0 ? ExtendedEcn.NEGATIVE : ExtendedEcn.RECT);
            passed += dropper.judge(packet, millis * MS) == null && millis >= 30_000 ? 1 : 0;
        }
        assertThat(passed).isLessThan(200);
    }

    @Test
    void aCheatThatChangesPortsFasterThanTheGraceIsCaughtAndItsOlderNeighbourIsNot() {
        ModelFlow cheat = new ModelFlow(1, 20, 1);
        ModelFlow neighbour = new ModelFlow(1, 20, 0);
        cheat.changePort();
        for (long millis = 0; millis < 20_000; millis++) {
            if (millis % 500 == 0) {
                cheat.changePort();
            }
            cheat.send(dropper, 0.05, millis * MS);
            neighbour.send(dropper, 0.005, millis * MS);
        }
        assertThat(cheat.sanctions).containsOnlyKeys(Sanction.NEGATIVE_SOURCE);
        assertThat(cheat.dropped).isGreaterThan(cheat.sent / 5);
        assertThat(neighbour.dropped).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"NOT_RECT", "ECT0", "UNUSED", "CANCELLED"})
    void legacyTrafficPassesMarkedOrNotEvenInANegativeFlow(ExtendedEcn legacy) {
        FlowKey key = ModelFlow.key(1, 1);
        dropper.judge(ModelFlow.packet(key, ExtendedEcn.FNE), 0);
        int dropped = 0;
        for (long millis = 0; millis < 5000; millis++) {
            dropped += dropper.judge(ModelFlow.packet(key, ExtendedEcn.NEGATIVE), millis * MS) == null ? 0 : 1;
            assertThat(dropper.judge(ModelFlow.packet(key, legacy), millis * MS))
                    .isNull();
        }
        assertThat(dropped).isPositive();
    }

    @Test
    void flowsThatNeverPayGetNoStateAndAreJudgedTogether() {
        int dropped = 0;
        for (int millis = 0; millis < 10_000; millis++) {
            Sanction sanction =
                    dropper.judge(ModelFlow.packet(ModelFlow.key(millis, 1), ExtendedEcn.NEGATIVE), millis * MS);
            dropped += millis >= 5000 && sanction == Sanction.UNANNOUNCED ? 1 : 0;
        }
        assertThat(dropped / 5000.0).isCloseTo(1, offset(0.02));
        assertThat(dropper.accounts()).isZero();
    }

    /** With one packet each they replace one another; with two, they hold their accounts for a second. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aMillionIdentitiesStayWithinTheBoundWhileHonestFlowsPassAndACheatDoesNot(int packetsEach) {
        ModelFlow old = new ModelFlow(-10, 50, 0);
        ModelFlow late = new ModelFlow(-11, 50, 0);
        ModelFlow cheat = new ModelFlow(-12, 50, 1);
        Packet flood = ModelFlow.packet(FlowKey.NONE, ExtendedEcn.FNE);
        for (int identity = 0; identity < 1_000_000; identity++) {
            long nowNanos = identity * 10_000L;
            if (identity % 100 == 0) {
                old.send(dropper, 0.03, nowNanos);
                cheat.send(dropper, 0.03, nowNanos);
                if (identity >= 300_000) {
                    late.send(dropper, 0.03, nowNanos);
                }
            }
            flood.flow = ModelFlow.key(identity, 1);
            for (int i = 0; i < packetsEach; i++) {
                (i == 0 ? ExtendedEcn.FNE : ExtendedEcn.NEGATIVE).writeTo(flood);
                dropper.judge(flood, nowNanos);
            }
        }
        assertThat(dropper.accounts()).isEqualTo(2 * 65_536);
        assertThat(old.dropped).isZero();
        assertThat(late.dropped).isLessThan(late.sent / (packetsEach == 1 ? 1000 : 100));
        assertThat(cheat.dropped).isGreaterThan(cheat.sent / 5);
    }
}
