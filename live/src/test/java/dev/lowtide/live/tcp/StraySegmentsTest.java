package dev.lowtide.live.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.tcp.TcpEndpoint;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A listener, and a scripted peer on a second interface of the test's namespace. */
class StraySegmentsTest {
    private static final int FIRST = 1000;

    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @Test
    void onlyAnExactResetEndsTheConnection() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            Peer peer = new Peer(lab, 40_000);
            Future<TcpResult> ours = listen(lab, 60_000);

            peer.send(TcpHeader.ACK, FIRST, 77);
            TcpHeader reset = peer.next();
            assertThat(reset.flags).as("RFC 9293 §3.10.7.2").isEqualTo(TcpHeader.RST);
            assertThat(reset.sequence).isEqualTo(77);

            int next = peer.open();
            for (int flags : new int[] {TcpHeader.RST, TcpHeader.SYN}) {
                peer.send(flags, FIRST + 100, 0);
                TcpHeader challenge = peer.next();
                assertThat(challenge.flags).as("RFC 5961 §3.2 and §4.2").isEqualTo(TcpHeader.ACK);
                assertThat(challenge.acknowledgment).isEqualTo(FIRST + 1);
                assertThat(challenge.sequence).isEqualTo(next);
                Thread.sleep(550); // challenge ACKs are rate-limited
            }
            assertThat(ours.isDone()).isFalse();
            peer.send(TcpHeader.RST, FIRST + 1, 0);
            assertThat(Lab.await(ours).failure()).isEqualTo(TcpEndpoint.Failure.RESET);
        }
    }

    @Test
    void anAbandonedHandshakeDoesNotKeepTheNextClientOut() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            Peer peer = new Peer(lab, 40_000);
            Future<TcpResult> ours = listen(lab, 500);
            peer.send(TcpHeader.SYN, FIRST, 0);
            assertThat(peer.next().flags).isEqualTo(TcpHeader.SYN | TcpHeader.ACK);
            assertThat(lab.kernelClient(Lab.PORT).isConnected()).isTrue();
            assertThat(ours.isDone()).isFalse();
        }
    }

    private static Future<TcpResult> listen(Lab lab, long timeoutMillis) throws IOException {
        TcpOptions options = new TcpOptions(TcpOptions.parseFlow("reno"), 4096, 1500, timeoutMillis * 1_000_000);
        return lab.start(
                TcpSession.listen(lab.host, Lab.PORT, options),
                new java.io.PipedInputStream(new java.io.PipedOutputStream()),
                OutputStream.nullOutputStream());
    }

    private static final class Peer {
        private final TunHost host;
        private final Poller poller;
        private final FlowKey key;

        Peer(Lab lab, int port) {
            assertThat(lab.setKernel("ip_forward", 1)).isTrue();
            host = lab.keep(lab.kernel.call(() -> new TunHost("t1", Address.parse("192.0.2.3"), null, null)));
            poller = lab.keep(new Poller(host.fd()));
            key = new FlowKey(FlowKey.TCP, host.address(), port, lab.host.address(), Lab.PORT);
        }

        /** Returns the listener's next sequence number. */
        int open() {
            send(TcpHeader.SYN, FIRST, 0);
            int next = next().sequence + 1;
            send(TcpHeader.ACK, FIRST + 1, next);
            return next;
        }

        void send(int flags, int sequence, int acknowledgment) {
            Packet packet = new Packet();
            packet.flow = key;
            packet.tcp.clear();
            packet.tcp.flags = flags;
            packet.tcp.sequence = sequence;
            packet.tcp.acknowledgment = acknowledgment;
            packet.tcp.window = 1000;
            host.send(packet);
        }

        TcpHeader next() {
            Packet packet = new Packet();
            for (int tries = 0; host.receive(packet) != TunHost.Arrival.SEGMENT; tries++) {
                assertThat(tries).as("waits for a segment").isLessThan(60);
                poller.await(1_000_000_000);
            }
            return packet.tcp;
        }
    }
}
