package dev.lowtide.live.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.packet.Ecn;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EcnSocketTest {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    private static InetSocketAddress at(String address, int port) {
        return new InetSocketAddress(InetAddress.ofLiteral(address), port);
    }

    private static Datagram empty(int bytes) {
        return new Datagram(ByteBuffer.allocate(bytes));
    }

    private static Datagram next(EcnSocket socket) throws IOException {
        Datagram datagram = empty(65_536);
        assertThat(socket.receive(datagram, PATIENCE)).isTrue();
        return datagram;
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, 127.0.0.1, 127.0.0.1",
        "::1, ::1, ::1",
        "::, ::, ::1",
        "::, ::, ::ffff:127.0.0.1",
        "::, 127.0.0.1, 127.0.0.1",
        "127.0.0.1, 0.0.0.0, 127.0.0.1"
    })
    void everyTrafficClassArrivesIntactAndInOrder(String from, String to, String via) throws IOException {
        NetworkNamespace host = namespaces.create();
        try (EcnSocket sender = host.call(() -> EcnSocket.bind(at(from, 0)));
                EcnSocket receiver = host.call(() -> EcnSocket.bind(at(to, 9000)))) {
            for (int first = 0; first < 256; first += 64) {
                sender.send(IntStream.range(first, first + 64)
                        .mapToObj(bits -> empty(bits)
                                .peer(at(via, 9000))
                                .ecn(Ecn.ofBits(bits))
                                .dscp(bits >> 2))
                        .toList());
                List<Datagram> batch =
                        Stream.generate(() -> empty(256)).limit(64).toList();
                for (int count = 0; count < 64; ) {
                    int more = receiver.receive(batch.subList(count, 64), PATIENCE);
                    assertThat(more).isPositive();
                    count += more;
                }
                for (int i = 0; i < 64; i++) {
                    Datagram got = batch.get(i);
                    assertThat(got.payload().remaining()).isEqualTo(first + i);
                    assertThat(got.dscp() << 2 | got.ecn().bits()).isEqualTo(first + i);
                    assertThat(got.peer())
                            .isEqualTo(at(via, sender.localAddress().getPort()));
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "::1"})
    void itReadsTheTrafficClassThatJavasOwnSocketSets(String address) throws IOException {
        NetworkNamespace host = namespaces.create();
        ProtocolFamily family = address.contains(":") ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET;
        try (EcnSocket receiver = host.call(() -> EcnSocket.bind(at("::", 9000)));
                DatagramChannel java = host.call(() -> DatagramChannel.open(family))) {
            java.setOption(StandardSocketOptions.IP_TOS, 0xb5);
            long beforeNanos = System.nanoTime();
            java.send(ByteBuffer.wrap(new byte[] {1, 2, 3}), at(address, 9000));
            Datagram got = empty(2);
            assertThat(receiver.receive(got, PATIENCE)).isTrue();
            assertThat(got.ecn()).isEqualTo(Ecn.ECT1);
            assertThat(got.dscp()).isEqualTo(45);
            assertThat(got.isTruncated()).isTrue();
            assertThat(got.payload().array()).containsExactly(1, 2);
            assertThat(got.arrivalNanos()).isBetween(beforeNanos - 1_000_000, System.nanoTime());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"192.0.2.2", "2001:db8::2", "fe80::2%77"})
    void anAnswerComesFromTheAddressThatWasAsked(String asked) throws IOException {
        NetworkNamespace near = namespaces.create();
        NetworkNamespace far = namespaces.create();
        near.ip("link add name a index 77 type veth peer name b netns " + far.path(), "link set dev a up");
        near.ip(
                "addr add 192.0.2.9/24 dev a",
                "addr add 2001:db8::9/64 dev a nodad",
                "addr add fe80::9/64 dev a nodad");
        far.ip("link set dev b up", "addr add fe80::2/64 dev b nodad");
        for (int host = 1; host <= 3; host++) {
            far.ip("addr add 192.0.2." + host + "/24 dev b", "addr add 2001:db8::" + host + "/64 dev b nodad");
        }
        try (EcnSocket server = far.call(() -> EcnSocket.bind(new InetSocketAddress(9000)));
                EcnSocket client = near.call(() -> EcnSocket.connect(at(asked, 9000)))) {
            client.send(empty(60_000));
            server.send(next(server).ecn(Ecn.CE));
            Datagram answer = next(client);
            assertThat(answer.ecn()).isEqualTo(Ecn.CE);
            assertThat(answer.payload().remaining()).isEqualTo(60_000);
        }
    }

    @Test
    void refusalsAreExceptionsButAnAbsentPeerIsNot() throws IOException {
        NetworkNamespace host = namespaces.create();
        try (EcnSocket socket = host.call(() -> EcnSocket.bind(at("127.0.0.1", 9000)));
                EcnSocket lonely = host.call(() -> EcnSocket.connect(at("127.0.0.1", 9001)))) {
            assertThatThrownBy(() -> host.call(() -> EcnSocket.bind(at("127.0.0.1", 9000))))
                    .hasCauseInstanceOf(BindException.class);
            assertThatThrownBy(() -> socket.send(empty(1).peer(at("::1", 9000))))
                    .isInstanceOf(SocketException.class);
            assertThatThrownBy(() -> lonely.send(empty(65_520))).isInstanceOf(SocketException.class);
            assertThatThrownBy(() -> socket.send(empty(1))).isInstanceOf(IllegalArgumentException.class);
            lonely.send(List.of(empty(1), empty(1), empty(1)));
            assertThat(lonely.receive(empty(1), Duration.ofMillis(20))).isFalse();
        }
    }

    @Test
    void closingEndsAWait() throws Exception {
        EcnSocket socket = EcnSocket.bind(at("127.0.0.1", 0));
        FutureTask<Boolean> waiting =
                new FutureTask<>(() -> socket.receive(empty(1), ChronoUnit.FOREVER.getDuration()));
        Thread.ofPlatform().start(waiting);
        Thread.sleep(50);
        socket.close();
        assertThatThrownBy(() -> waiting.get(5, TimeUnit.SECONDS)).hasCauseInstanceOf(ClosedChannelException.class);
    }
}
