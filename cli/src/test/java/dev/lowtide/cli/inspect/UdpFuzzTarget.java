package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Envelope;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.Request;
import dev.lowtide.udp.Responder;
import dev.lowtide.udp.UdpMessage;
import java.util.Arrays;

/** A message that parses is written back as it came, and a responder survives any run of datagrams. */
public final class UdpFuzzTarget {
    private static final FlowKey FLOW =
            new FlowKey(FlowKey.UDP, Address.parse("192.0.2.1"), 40000, Address.parse("192.0.2.2"), 8080);
    private static final int POLLS = 8;

    private UdpFuzzTarget() {}

    public static void fuzzerTestOneInput(byte[] input) {
        UdpMessage message = new UdpMessage();
        if (message.parse(input, 0, input.length)) {
            byte[] written = new byte[message.bytes()];
            byte[] expected = Arrays.copyOf(input, message.emit(written, 0));
            if (message.kind == MessageKind.ACK && message.ecnError) {
                expected[expected.length - 1] = 1;
            }
            assertThat(written).isEqualTo(expected);
        }
        respond(input);
    }

    /** The input is read as datagrams, each after a byte of length. */
    private static void respond(byte[] input) {
        Responder responder = new Responder(
                new Responder.Config(Request.bulk(Request.Control.PRAGUE, 1000), true),
                () -> 0,
                new Responder.Listener() {});
        Packet packet = new Packet();
        long nowNanos = 0;
        int at = 0;
        while (at < input.length) {
            int length = Math.min(input[at++] & 0xff, input.length - at);
            System.arraycopy(input, at, Envelope.address(packet, FLOW, Ecn.ofBits(length), 0, length), 0, length);
            at += length;
            nowNanos += 10_000_000;
            responder.receive(packet, nowNanos, nowNanos);
            responder.onDeadline(nowNanos);
            for (int poll = 0; poll < POLLS && responder.pollTransmit(packet, nowNanos); poll++) {
                assertThat(packet.flow).isEqualTo(FLOW.reversed());
            }
        }
    }
}
