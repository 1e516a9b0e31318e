package dev.lowtide.udp;

import static dev.lowtide.udp.Channel.FLOW;
import static dev.lowtide.udp.Channel.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResponderTest {
    private final SeededRandom random = new SeededRandom(5);
    private final Responder responder = new Responder(
            new Responder.Config(request(0, 0).with(11_200, Request.ENDLESS), true),
            () -> (int) random.nextLong(),
            new Responder.Listener() {});
    private final Channel.Totals seen = new Channel.Totals();

    private static Request request(int fps, int reportMillis) {
        return new Request(Request.Control.PRAGUE, 0, fps, 1400, reportMillis, 0, 2000);
    }

    private static Packet packet(FlowKey flow, MessageKind kind, int sequence) {
        UdpMessage message = new UdpMessage();
        message.kind = kind;
        message.sequence = sequence;
        Packet packet = new Packet();
        message.emit(Envelope.address(packet, flow, Ecn.ECT1, 0, message.bytes()), 0);
        return packet;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 25})
    void itSendsWhatWasAskedUnderItsOwnCapAndThenForgetsTheClient(int reportMillis) {
        for (int fps : new int[] {0, 50}) {
            Channel.Totals got = new Channel.Totals();
            IncomingStream stream = new IncomingStream(FLOW, request(fps, reportMillis), got, 0);
            Channel channel = new Channel(stream, responder);
            channel.run(2500 * MS);
            assertThat(got.packets).isBetween(1200L, 2100L);
            assertThat(got.lost).isZero();
            assertThat(stream.isOver(channel.nowNanos)).isTrue();
            assertThat(responder.clients()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 25})
    void aReceiverThatSendsOnlyUdpPraguesTriggerGetsAStream(int reportMillis) {
        Channel channel = new Channel(
                new UdpReceiver(FLOW, new ReceiverConfig(reportMillis * MS, false, true, 0), seen), responder);
        channel.deliver(packet(FLOW, MessageKind.ACK, 0), true, 0);
        channel.run(25 * MS);
        if (reportMillis > 0) {
            // In its reports, udp_prague's receiver follows any jump at once, as a fresh one of ours does.
            channel.near = new UdpReceiver(FLOW, new ReceiverConfig(reportMillis * MS, false, true, 0), seen);
        }
        channel.run(2000 * MS);
        assertThat(seen.packets).isGreaterThan(1500);
    }

    @Test
    void anAddressThatDoesNotListenGetsNoMoreThanItSent() {
        long balance = 0;
        long answers = 0;
        Packet out = new Packet();
        for (long nowNanos = 0; nowNanos < 60_000 * MS; nowNanos += random.chance(0.001) ? 11_000 * MS : MS / 10) {
            MessageKind kind = List.of(MessageKind.values()).get((int) random.below(4));
            Packet in = packet(FLOW, kind, (int) random.below(random.chance(0.5) ? 3 : 5000));
            balance += in.payloadBytes;
            responder.onDeadline(nowNanos);
            responder.receive(in, nowNanos);
            while (responder.pollTransmit(out, nowNanos)) {
                balance -= out.payloadBytes;
                answers++;
                assertThat(balance).isNotNegative();
            }
        }
        assertThat(answers).isPositive();
    }

    @Test
    void bareDataEarnsAnAckOnlyForEveryOtherPacket() {
        int acks = 0;
        for (int sequence = 1; sequence <= 100; sequence++) {
            responder.receive(packet(FLOW, MessageKind.DATA, sequence), sequence);
            acks += responder.pollTransmit(new Packet(), sequence) ? 1 : 0;
        }
        assertThat(acks).isEqualTo(100 * 13 / 26);
    }

    @Test
    void aCrowdNeitherFillsMemoryNorDisplacesAnActiveClient() {
        OutgoingStream stream = new OutgoingStream(FLOW, request(0, 0).with(11_200, 3000), 1, 0, seen, 0);
        Channel channel = new Channel(stream, responder);
        for (int port = 2000; port < 5000; port++) {
            channel.deliver(
                    packet(
                            new FlowKey(FlowKey.UDP, FLOW.source(), port, FLOW.destination(), 8080),
                            MessageKind.DATA,
                            1),
                    true,
                    0);
            channel.run(MS);
        }
        assertThat(responder.clients()).isEqualTo(Responder.MAX_CLIENTS);
        channel.run(Responder.SILENCE_NANOS + 1000 * MS);
        assertThat(seen.packets).isEqualTo(stream.sender().sentPackets()).isGreaterThan(2900);
        assertThat(responder.clients()).isZero();
    }
}
