package dev.lowtide.tcp;

import static dev.lowtide.reecn.ExtendedEcn.FNE;
import static dev.lowtide.reecn.ExtendedEcn.NOT_RECT;
import static dev.lowtide.reecn.ExtendedEcn.RECT;
import static dev.lowtide.reecn.ExtendedEcn.RE_ECHO;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.EchoCounter;
import dev.lowtide.reecn.ExtendedEcn;
import dev.lowtide.wire.PacketEmitter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two real endpoints, between which the test carries each packet by hand. */
class ReEcnSessionTest {
    private static final int SEGMENT = 1448;

    private TcpEndpoint a;
    private TcpEndpoint b;
    private long nowNanos;

    private void open(FeedbackScheme client, FeedbackScheme server, String control, FlowKey flow) {
        a = TcpEndpoint.connect(
                Wire.sized(client, 0), flow, 100, CongestionControlType.parse(control), new SeededRandom(1));
        b = TcpEndpoint.listen(Wire.sized(server, 0), 300, CongestionControlType.parse(control), new SeededRandom(2));
    }

    private void open(FeedbackScheme client, FeedbackScheme server) {
        open(client, server, "reno", Wire.FLOW);
    }

    private void establish(FeedbackScheme server) {
        open(FeedbackScheme.RE_ECN, server);
        give(b, answer(a, answer(b, one(a))));
    }

    private List<Packet> drain(TcpEndpoint from) {
        List<Packet> sent = new ArrayList<>();
        for (Packet packet = used(); from.pollTransmit(packet, nowNanos); packet = used()) {
            sent.add(packet);
        }
        return sent;
    }

    /** A pooled packet still holds its last use. */
    private static Packet used() {
        Packet packet = new Packet();
        ExtendedEcn.NEGATIVE.writeTo(packet);
        return packet;
    }

    private Packet one(TcpEndpoint from) {
        List<Packet> sent = drain(from);
        assertThat(sent).hasSize(1);
        return sent.get(0);
    }

    /** Delivers a packet a millisecond later, and returns what it draws. */
    private List<Packet> give(TcpEndpoint to, Packet packet) {
        nowNanos += Wire.MS;
        to.receive(packet, nowNanos);
        return drain(to);
    }

    private Packet answer(TcpEndpoint to, Packet packet) {
        List<Packet> sent = give(to, packet);
        assertThat(sent).hasSize(1);
        return sent.get(0);
    }

    private static Packet marked(Packet packet) {
        packet.ecn = Ecn.CE;
        return packet;
    }

    private static List<ExtendedEcn> codepoints(List<Packet> packets) {
        return packets.stream().map(ExtendedEcn::of).toList();
    }

    /** Carries a round of A's data to B and the ACKs back, and returns A's next round. */
    private List<Packet> round(List<Packet> data) {
        List<Packet> acks =
                data.stream().flatMap(packet -> give(b, packet).stream()).toList();
        return acks.stream().flatMap(ack -> give(a, ack).stream()).collect(Collectors.toCollection(ArrayList::new));
    }

    private List<Packet> upload(int rounds) {
        a.offer(1L << 30);
        List<Packet> data = drain(a);
        for (int i = 0; i < rounds; i++) {
            data = round(data);
        }
        return data;
    }

    /** Table 5. A nonce end differs from an RFC 3168 end only in the NS flag of its SYN/ACK, which is set by hand. */
    @ParameterizedTest
    @Tag("reecn:6.1.3:a")
    @Tag("reecn:6.1.3:b")
    @Tag("reecn:6.1.3:c")
    @Tag("reecn:6.1.3:f")
    @Tag("reecn:6.1.3:g")
    @Tag("reecn:6.1.4:a")
    @Tag("reecn:6.1.4:b")
    @Tag("reecn:6.1.4:d")
    @Tag("reecn:5.4:a")
    @Tag("reecn:6.1.2.1:a")
    @CsvSource({
        "RE_ECN,  RE_ECN,  false, 111, 010, FNE,      FNE,      RE_ECN,            RE_ECN,            3,  3",
        "RE_ECN,  RFC3168, true,  111, 101, FNE,      NOT_RECT, RE_ECN_COMPATIBLE, RFC3168,           1,  10",
        "RE_ECN,  RFC3168, false, 111, 001, FNE,      NOT_RECT, RE_ECN_COMPATIBLE, RFC3168,           1,  10",
        "RE_ECN,  NONE,    false, 111, 000, FNE,      NOT_RECT, NONE,              NONE,              1,  10",
        "RFC3168, RE_ECN,  false, 011, 001, NOT_RECT, FNE,      RFC3168,           RE_ECN_COMPATIBLE, 10, 1",
        "NONE,    RE_ECN,  false, 000, 000, NOT_RECT, NOT_RECT, NONE,              NONE,              10, 1"
    })
    void negotiatesEveryRowOfTheTable(
            FeedbackScheme client,
            FeedbackScheme server,
            boolean nonce,
            String synFlags,
            String synAckFlags,
            ExtendedEcn synCodepoint,
            ExtendedEcn synAckCodepoint,
            FeedbackScheme clientMode,
            FeedbackScheme serverMode,
            int clientWindow,
            int serverWindow) {
        open(client, server);
        Packet syn = one(a);
        assertThat(syn.tcp.ace()).isEqualTo(Integer.parseInt(synFlags, 2));
        assertThat(ExtendedEcn.of(syn)).isEqualTo(synCodepoint);
        Packet synAck = answer(b, syn);
        synAck.tcp.flags |= nonce ? TcpHeader.AE : 0;
        assertThat(synAck.tcp.ace()).isEqualTo(Integer.parseInt(synAckFlags, 2));
        assertThat(ExtendedEcn.of(synAck)).isEqualTo(synAckCodepoint);
        assertThat(b.feedback()).contains(serverMode);
        Packet ack = answer(a, synAck);
        assertThat(a.feedback()).contains(clientMode);
        assertThat(ack.tcp.ace()).isZero();
        give(b, ack);
        assertFirstWindow(a, clientMode, clientWindow);
        assertFirstWindow(b, serverMode, serverWindow);
    }

    private void assertFirstWindow(TcpEndpoint end, FeedbackScheme mode, int segments) {
        end.offer(100_000);
        List<ExtendedEcn> sent = codepoints(drain(end));
        assertThat(sent).hasSize(segments);
        if (mode.isReEcn()) {
            assertThat(sent).isEqualTo(List.of(FNE, RECT, FNE).subList(0, segments));
        } else {
            assertThat(sent).containsOnly(mode == FeedbackScheme.NONE ? NOT_RECT : ExtendedEcn.ECT0);
        }
    }

    @Test
    @Tag("reecn:6.1.3:h")
    void aServerThatReflectsTheFlagsSupportsNothing() {
        open(FeedbackScheme.RE_ECN, FeedbackScheme.NONE);
        Packet synAck = answer(b, one(a));
        synAck.tcp.setAce(0b111);
        answer(a, synAck);
        assertThat(a.feedback()).contains(FeedbackScheme.NONE);
        assertFirstWindow(a, FeedbackScheme.NONE, 1);
    }

    /** Table 6, line by line. Its pure ACKs are Not-ECT here, as §6.1.5 has it; and a segment is 1448 bytes, not 1460. */
    @Test
    @Tag("reecn:6.1.4:c")
    @Tag("reecn:6.1.4:e")
    @Tag("reecn:6.1.3:i")
    @Tag("reecn:6.1.5:a")
    void replaysTheExampleSession() {
        open(FeedbackScheme.RE_ECN, FeedbackScheme.RE_ECN);
        Packet line1 = one(a);
        assertLine(line1, 100, 0, 0, FNE, 0b111);
        Packet line2 = answer(b, line1);
        assertLine(line2, 300, 101, 0, FNE, 0b010);
        Packet line3 = answer(a, line2);
        assertLine(line3, 101, 301, 0, NOT_RECT, 0);
        assertThat(give(b, line3)).isEmpty();
        a.offer(1000);
        Packet line4 = one(a);
        assertLine(line4, 101, 301, 1000, FNE, 0);
        b.offer(7 * SEGMENT);
        List<Packet> lines5to7 = give(b, line4);
        assertThat(lines5to7).hasSize(3);
        assertData(lines5to7.get(0), 0, FNE);
        assertData(lines5to7.get(1), 1, RECT);
        assertData(lines5to7.get(2), 2, FNE);
        Packet line8 = answer(a, lines5to7.get(0));
        assertLine(line8, 1101, 301 + SEGMENT, 0, NOT_RECT, 0);
        List<Packet> lines9and10 = give(b, line8);
        assertThat(lines9and10).hasSize(2);
        assertData(lines9and10.get(0), 3, RECT);
        assertData(lines9and10.get(1), 4, RECT);
        Packet line11 = answer(a, lines5to7.get(1));
        assertLine(line11, 1101, 301 + 2 * SEGMENT, 0, NOT_RECT, 0);
        List<Packet> lines12and13 = give(b, line11);
        assertThat(lines12and13).hasSize(2);
        assertData(lines12and13.get(0), 5, RECT);
        assertData(lines12and13.get(1), 6, RECT);
        for (Packet packet : List.of(lines5to7.get(2), lines9and10.get(0), lines9and10.get(1), lines12and13.get(0))) {
            assertThat(answer(a, packet).tcp.ace()).isZero();
        }
        assertLine(answer(a, marked(lines12and13.get(1))), 1101, 301 + 7 * SEGMENT, 0, NOT_RECT, 1);
    }

    private static void assertData(Packet packet, int segment, ExtendedEcn codepoint) {
        assertLine(packet, 301 + segment * SEGMENT, 1101, SEGMENT, codepoint, 0);
    }

    private static void assertLine(Packet packet, int sequence, int ack, int bytes, ExtendedEcn codepoint, int flags) {
        assertThat(List.of(
                        packet.tcp.sequence,
                        packet.tcp.acknowledgment,
                        packet.payloadBytes,
                        ExtendedEcn.of(packet),
                        packet.tcp.ace()))
                .isEqualTo(List.of(sequence, ack, bytes, codepoint, flags));
    }

    @Test
    @Tag("reecn:6.1.3:d")
    @Tag("reecn:6.1.3:e")
    void aMarkedSynIsReportedInNsAndReEchoedOnce() {
        open(FeedbackScheme.RE_ECN, FeedbackScheme.RE_ECN);
        Packet synAck = answer(b, marked(one(a)));
        assertThat(synAck.tcp.ace()).isEqualTo(0b110);
        give(b, answer(a, synAck));
        List<Packet> first = upload(0);
        assertThat(codepoints(first)).containsExactly(RE_ECHO);
        Packet ack = answer(b, first.get(0));
        assertThat(ack.tcp.ace()).isEqualTo(1);
        assertThat(codepoints(give(a, ack))).containsExactly(FNE, FNE);
    }

    @Test
    void aMarkedSynAckLeavesTheServerOneSegment() {
        open(FeedbackScheme.RE_ECN, FeedbackScheme.RE_ECN);
        give(b, answer(a, marked(answer(b, one(a)))));
        b.offer(100_000);
        assertThat(codepoints(drain(b))).containsExactly(RE_ECHO);
    }

    @Test
    @Tag("reecn:6.1.1:a")
    @Tag("reecn:6.1.1:b")
    @Tag("reecn:6.1.5:b")
    void theReceiverRepeatsItsCountModuloEight() {
        establish(FeedbackScheme.RE_ECN);
        List<Packet> data = upload(2);
        List<Integer> counts = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            give(b, i < 9 ? marked(data.get(i)) : data.get(i)).forEach(ack -> counts.add(ack.tcp.ace()));
        }
        assertThat(counts).startsWith(1, 2, 3, 4, 5, 6, 7, 0, 1, 1).endsWith(1);
    }

    @Test
    @Tag("reecn:6.1.1:c")
    @Tag("reecn:6.1.1:d")
    @Tag("reecn:6.1.1:e")
    @Tag("reecn:6.1.5:a")
    void everyMarkAndLossIsReEchoedButNotOnARetransmission() {
        establish(FeedbackScheme.RE_ECN);
        List<Packet> data = upload(3);
        Packet lost = data.remove(0);
        marked(data.get(0));
        marked(data.get(1));
        List<Packet> next = round(data);
        assertThat(next.stream()
                        .filter(packet -> packet.tcp.sequence == lost.tcp.sequence)
                        .map(ExtendedEcn::of))
                .containsExactly(NOT_RECT);
        List<ExtendedEcn> sent = new ArrayList<>(codepoints(next));
        sent.addAll(codepoints(round(next)));
        assertThat(Collections.frequency(sent, RE_ECHO)).isEqualTo(3);
        assertThat(Collections.frequency(sent, RECT)).isEqualTo(sent.size() - 4);
    }

    @Test
    @Tag("reecn:6.1.1:f")
    void aRetransmissionCarriesTheLatestCount() {
        establish(FeedbackScheme.RE_ECN);
        b.offer(SEGMENT);
        Packet original = one(b);
        give(b, marked(upload(0).get(0)));
        nowNanos = b.nextDeadlineNanos();
        b.onDeadline(nowNanos);
        Packet again = one(b);
        assertThat(again.tcp.sequence).isEqualTo(original.tcp.sequence);
        assertThat(List.of(original.tcp.ace(), again.tcp.ace())).containsExactly(0, 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 9, 16, 20})
    void marksHiddenByALongRunOfLostAcksAreStillReEchoed(int marks) {
        establish(FeedbackScheme.RE_ECN);
        List<Packet> data = upload(3);
        List<Packet> acks = new ArrayList<>();
        for (int i = 0; i < data.size(); i++) {
            acks.addAll(give(b, i < marks ? marked(data.get(i)) : data.get(i)));
        }
        List<Packet> next = give(a, acks.get(acks.size() - 1));
        int reEchoed = 0;
        for (int i = 0; i < 5; i++, next = round(next)) {
            reEchoed += Collections.frequency(codepoints(next), RE_ECHO);
        }
        assertThat(reEchoed).isBetween(marks, data.size());
    }

    @Test
    void anOvertakenAckIsNotReadAsSevenMarks() {
        EchoCounter counter = new EchoCounter();
        assertThat(counter.onAck(2, 2)).isEqualTo(2);
        assertThat(counter.onAck(1, 0)).isZero();
        assertThat(counter.onAck(3, 2)).isEqualTo(1);
    }

    @Test
    @Tag("reecn:6.1.2:a")
    @Tag("reecn:6.1.2:b")
    @Tag("reecn:6.1.2:c")
    @Tag("reecn:6.1.4:c")
    void compatibilityModeReEchoesOncePerEpisodeOfEce() {
        establish(FeedbackScheme.RFC3168);
        List<Packet> data = upload(0);
        List<ExtendedEcn> sent = new ArrayList<>();
        for (int round = 0; round < 9; round++, data = round(data)) {
            sent.addAll(codepoints(data));
            if (round == 4) {
                marked(data.get(0));
                marked(data.get(1));
            } else if (round == 6) {
                data.remove(0);
            }
        }
        assertThat(sent).startsWith(FNE, RECT, FNE);
        assertThat(Collections.frequency(sent, RE_ECHO)).isEqualTo(2);
        assertThat(Collections.frequency(sent, RECT))
                .as("all but two FNE and a retransmission")
                .isEqualTo(sent.size() - 5);
    }

    @Test
    void resumesWithFneAfterASecondOfSilence() {
        establish(FeedbackScheme.RE_ECN);
        a.offer(3 * SEGMENT);
        round(drain(a));
        nowNanos += 1001 * Wire.MS;
        a.offer(2 * SEGMENT);
        assertThat(codepoints(drain(a))).containsExactly(FNE, RECT);
    }

    @Test
    void overIpv6FullSegmentsLeaveRoomForTheOption() {
        open(
                FeedbackScheme.RE_ECN,
                FeedbackScheme.RE_ECN,
                "reno",
                new FlowKey(FlowKey.TCP, Address.parse("2001:db8::1"), 1, Address.parse("2001:db8::2"), 2));
        give(b, answer(a, answer(b, one(a))));
        List<Packet> data = upload(1);
        marked(data.get(0));
        data = round(data);
        assertThat(codepoints(data)).contains(RE_ECHO, RECT);
        ByteBuffer bytes = ByteBuffer.allocate(2000);
        for (Packet packet : data) {
            assertThat(new PacketEmitter().emit(packet, bytes, 0))
                    .isEqualTo(1500)
                    .isEqualTo(packet.ipBytes);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"reno", "cubic", "dctcp", "prague", "prague-linux"})
    void everyControlDeclaresAsMuchAsWasMarked(String control) {
        TcpConfig config = Wire.sized(FeedbackScheme.RE_ECN, 0);
        Wire path =
                new Wire(1, config, CongestionControlType.parse(control), config, CongestionControlType.parse(control));
        int[] marksAndEchoes = new int[2];
        path.forward = packet -> {
            marksAndEchoes[1] += ExtendedEcn.of(packet) == RE_ECHO ? 1 : 0;
            path.mark(packet, path.nowNanos < 9000 * Wire.MS ? 0.05 : 0);
            marksAndEchoes[0] += packet.ecn == Ecn.CE ? 1 : 0;
            return true;
        };
        path.client.offer(1L << 40);
        path.serviceNanos = Wire.MS;
        path.runFor(10_000);
        assertThat(marksAndEchoes[1]).isGreaterThan(50).isEqualTo(marksAndEchoes[0]);
    }
}
