package dev.lowtide.udp;

import static dev.lowtide.udp.Channel.FLOW;
import static dev.lowtide.udp.Channel.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.tcp.EcnFault;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SessionTest {
    enum Mode {
        ACKS(0, true),
        REPORTS(25 * MS, true),
        PLAIN_REPORTS(25 * MS, false);

        final long periodNanos;
        final boolean totals;

        Mode(long periodNanos, boolean totals) {
            this.periodNanos = periodNanos;
            this.totals = totals;
        }
    }

    private final Channel.Totals told = new Channel.Totals();
    private final Channel.Totals seen = new Channel.Totals();
    private final SeededRandom random = new SeededRandom(3);
    private UdpSender sender;
    private Channel channel;

    private UdpSender newSender(int firstSequence, int clockOrigin) {
        sender = new UdpSender(
                FLOW,
                new SenderConfig(1400, 11_200_000, 0, Feedback.ACCURATE, null, 25 * MS, firstSequence, clockOrigin),
                CongestionControlType.parse("prague"),
                told);
        sender.offerEndlessly();
        return sender;
    }

    private UdpReceiver newReceiver(Mode mode) {
        return new UdpReceiver(
                FLOW.reversed(), new ReceiverConfig(mode.periodNanos, mode.totals, true, -1_000_000), seen);
    }

    /** The cap is 1000 packets a second. */
    private void open(Mode mode) {
        channel = new Channel(newSender(1, 0), newReceiver(mode));
    }

    private void assertRecovers() {
        channel.fate = (packet, forward) -> channel.deliver(packet, forward, 0);
        channel.run(6000 * MS);
        long before = told.packets;
        channel.run(1000 * MS);
        assertThat(told.packets - before).isBetween(950L, 1050L);
    }

    private void drain() {
        sender.stop();
        channel.run(500 * MS);
    }

    @ParameterizedTest
    @EnumSource
    void numbersAndClocksWrapUnnoticed(Mode mode) {
        channel = new Channel(newSender(Integer.MAX_VALUE - 500, Integer.MAX_VALUE - 1_000_000), newReceiver(mode));
        assertRecovers();
        channel = new Channel(newSender(-500, -1_000_000), newReceiver(mode));
        assertRecovers();
        assertThat(told.lost).isZero();
        assertThat(told.rttNanos).isBetween(19 * MS, 21 * MS);
    }

    @ParameterizedTest
    @EnumSource
    void everyMarkIsToldOnceDespiteLossDuplicationAndReordering(Mode mode) {
        open(mode);
        Set<Integer> marked = new HashSet<>();
        Set<Integer> arrived = new HashSet<>();
        channel.fate = (packet, forward) -> {
            // A plain report that is lost takes its marks along; its packets then count as lost.
            int copies = (forward || mode.totals) && random.chance(0.03) ? 0 : random.chance(0.1) ? 2 : 1;
            for (int i = 0; i < copies; i++) {
                Packet copy = Channel.copy(packet);
                if (forward) {
                    arrived.add(Channel.read(copy).sequence);
                    if (random.chance(0.05)) {
                        copy.ecn = Ecn.CE;
                        marked.add(Channel.read(copy).sequence);
                    }
                }
                channel.deliver(copy, forward, random.chance(0.1) ? random.below(30 * MS) : 0);
            }
        };
        channel.run(20_000 * MS);
        channel.fate = (packet, forward) -> {
            if (forward) {
                arrived.add(Channel.read(packet).sequence);
            }
            channel.deliver(packet, forward, 0);
        };
        channel.run(1000 * MS);
        drain();
        assertThat(marked).hasSizeGreaterThan(50);
        assertThat(List.of(seen.marked, told.marked)).containsOnly((long) marked.size());
        assertThat(List.of(seen.packets, told.packets)).containsOnly((long) arrived.size());
        assertThat(List.of(seen.lost, told.lost)).containsOnly(sender.sentPackets() - arrived.size());
    }

    @Test
    void reorderingWithinAQuarterRoundTripIsNoLoss() {
        open(Mode.ACKS);
        channel.fate = (packet, forward) -> {
            channel.deliver(packet, forward, forward && random.chance(0.1) ? 4 * MS : 0);
            assertThat(told.lost).isZero();
        };
        channel.run(3000 * MS);
        assertThat(told.packets).isGreaterThan(2800);
    }

    @ParameterizedTest
    @EnumSource
    void garbledDatagramsNeverStopASession(Mode mode) {
        open(mode);
        channel.fate = (packet, forward) -> {
            if (random.chance(0.2)) {
                packet.payload()[(int) random.below(26)] ^= (byte) (1 << random.below(8));
            } else if (random.chance(0.05)) {
                packet.payloadBytes = (int) random.below(Math.min(30, packet.payloadBytes));
            }
            channel.deliver(packet, forward, 0);
        };
        channel.run(20_000 * MS);
        assertRecovers();
    }

    @ParameterizedTest
    @EnumSource
    void itOutlivesAnOutageAndARestartOfEitherEnd(Mode mode) {
        open(mode);
        channel.run(1000 * MS);
        channel.fate = (packet, forward) -> {};
        channel.run(5000 * MS);
        assertRecovers();
        channel.far = newReceiver(mode);
        assertRecovers();
        channel.near = newSender(1, 77);
        assertRecovers();
    }

    @ParameterizedTest
    @EnumSource
    void bleachingEndsEcn(Mode mode) {
        open(mode);
        List<Ecn> sent = new ArrayList<>();
        channel.fate = (packet, forward) -> {
            if (forward) {
                sent.add(packet.ecn);
                packet.ecn = Ecn.NOT_ECT;
            }
            channel.deliver(packet, forward, 0);
        };
        channel.run(1000 * MS);
        assertThat(sender.ecnFault()).contains(EcnFault.MANGLED);
        assertThat(sent).startsWith(Ecn.ECT1).endsWith(Ecn.NOT_ECT).hasSizeGreaterThan(500);
    }

    @ParameterizedTest
    @EnumSource
    void aPathThatDropsEctGetsNotEct(Mode mode) {
        open(mode);
        channel.fate = (packet, forward) -> {
            if (!packet.ecn.isCapable()) {
                channel.deliver(packet, forward, 0);
            }
        };
        channel.run(4000 * MS);
        assertThat(sender.ecnFault()).contains(EcnFault.BLOCKED);
        assertThat(told.packets).isGreaterThan(1000);
    }

    @ParameterizedTest
    @EnumSource
    void aReceiverThatStartsLateIsNotTakenForSuchAPath(Mode mode) {
        open(mode);
        channel.fate = (packet, forward) -> {};
        channel.run(1500 * MS);
        assertRecovers();
        assertThat(sender.ecnFault()).isEmpty();
    }

    @Test
    void framesAreCutAsUdpPragueCutsThem() {
        open(Mode.ACKS);
        sender.stop();
        List<List<Integer>> cuts = new ArrayList<>();
        channel.fate = (packet, forward) -> {
            UdpMessage m = Channel.read(packet);
            cuts.add(List.of(m.sequence, m.frameNumber, m.frameOffset, m.frameBytes, packet.payloadBytes));
        };
        sender.offerFrame(2810);
        sender.offerFrame(700);
        channel.run(100 * MS);
        assertThat(cuts)
                .containsExactly(
                        List.of(1, 1, 0, 2810, 1400),
                        List.of(2, 1, 1400, 2810, 1400),
                        List.of(3, 1, 2800, 2810, 150),
                        List.of(4, 2, 0, 700, 700));
    }
}
