package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class TransferTest {
    /** Writes a random stream and closes; reads the peer's, perhaps only now and then. */
    private static final class Application {
        final byte[] outgoing;
        final ByteArrayOutputStream incoming = new ByteArrayOutputStream();
        private final TcpEndpoint endpoint;
        private final byte[] chunk;
        private final int chunkBytes;
        private int written;
        boolean ended;

        Application(TcpEndpoint endpoint, SeededRandom random) {
            this.endpoint = endpoint;
            outgoing = new byte[random.chance(0.1) ? 0 : (int) random.below(80_000)];
            new Random(random.nextLong()).nextBytes(outgoing);
            chunk = new byte[random.chance(0.3) ? 700 : 1 << 16];
            chunkBytes = random.chance(0.3) ? 900 : 1 << 16;
        }

        void write() {
            if (written < outgoing.length) {
                written += endpoint.write(outgoing, written, Math.min(chunkBytes, outgoing.length - written));
            } else if (endpoint.state() != TcpState.LISTEN && endpoint.state() != TcpState.SYN_RECEIVED) {
                endpoint.close();
            }
        }

        void read() {
            int count = endpoint.read(chunk, 0, chunk.length);
            ended = count < 0;
            incoming.write(chunk, 0, Math.max(count, 0));
        }
    }

    private static final List<String> CONTROLS =
            List.of("reno", "reno pacing=on", "cubic", "dctcp", "prague", "prague-linux");

    @Property(tries = 600, seed = "9293", shrinking = ShrinkingMode.OFF)
    void everyByteArrivesOnceAndInOrderAndBothEndsClose(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed).derive("case", 0);
        Wire path = new Wire(seed, config(random), control(random), config(random), control(random));
        path.loss = random.chance(0.8) ? 0.15 * random.nextDouble() : 0;
        path.duplication = random.chance(0.5) ? 0.1 : 0;
        path.reordering = random.chance(0.5) ? 0.3 * random.nextDouble() : 0;
        path.oneWayNanos = 50_000L << random.below(12);
        double marking = random.chance(0.5) ? 0.3 * random.nextDouble() : 0;
        long stripped = random.chance(0.5) ? random.below(8) : 0;
        path.forward = packet -> {
            if (packet.tcp.has(TcpHeader.SYN)) {
                packet.tcp.sackPermitted &= (stripped & 1) == 0;
                packet.tcp.hasTimestamp &= (stripped & 2) == 0;
                packet.tcp.windowScale = (stripped & 4) == 0 ? packet.tcp.windowScale : TcpHeader.ABSENT;
            }
            return path.mark(packet, marking);
        };
        path.backward = packet -> path.mark(packet, marking);
        Application client = new Application(path.client, random);
        Application server = new Application(path.server, random);
        boolean slowReaders = random.chance(0.3);
        path.applications = () -> {
            client.write();
            server.write();
            if (!slowReaders) {
                client.read();
                server.read();
            }
        };
        while (path.nowNanos < 3_600_000 * Wire.MS && !(client.ended && server.ended)) {
            path.runFor(300);
            client.read();
            server.read();
        }
        path.runFor(1_000_000);

        assertThat(server.incoming.toByteArray()).isEqualTo(client.outgoing);
        assertThat(client.incoming.toByteArray()).isEqualTo(server.outgoing);
        for (TcpEndpoint end : List.of(path.client, path.server)) {
            assertThat(end.state()).isEqualTo(TcpState.CLOSED);
            assertThat(end.failure()).isEmpty();
            assertThat(end.ecnFault().orElse(null)).isNotEqualTo(EcnFault.MARKS_HIDDEN);
            // A server whose client gave up on ECN in the handshake sees zeroed feedback.
            if (path.client.feedback().equals(path.server.feedback())) {
                assertThat(end.ecnFault().orElse(null)).isNotEqualTo(EcnFault.MANGLED);
            }
        }
    }

    private static TcpConfig config(SeededRandom random) {
        FeedbackScheme scheme = random.chance(0.5)
                ? FeedbackScheme.ACCECN
                : List.of(FeedbackScheme.NONE, FeedbackScheme.RFC3168).get((int) random.below(2));
        return TcpConfig.withPayload(
                random.chance(0.7) ? 1500 : 256 + (int) random.below(9000), scheme, 1024 << random.below(10));
    }

    private static CongestionControl control(SeededRandom random) {
        return CongestionControlType.parse(CONTROLS.get((int) random.below(CONTROLS.size())));
    }
}
