package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.packet.PacketPool;
import dev.lowtide.packet.SeededRandom;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllocationTest {
    /** A lossy, marking path that moves one packet each way every 100 microseconds. */
    private static final class Loop {
        final TcpEndpoint client;
        final TcpEndpoint server;
        private final SeededRandom random = new SeededRandom(1);
        private final PacketPool pool = new PacketPool();
        private final PacketFifo forward = new PacketFifo();
        private final PacketFifo backward = new PacketFifo();
        private long nowNanos;

        Loop(String control) {
            TcpConfig config = Wire.sized(FeedbackScheme.ACCECN, 0);
            client = TcpEndpoint.connect(config, Wire.FLOW, 0, CongestionControlType.parse(control), random);
            server = TcpEndpoint.listen(config, 0, CongestionControlType.parse(control), random);
            client.offer(1L << 40);
        }

        void run(int steps) {
            for (int i = 0; i < steps; i++) {
                nowNanos += 100_000;
                step(client, backward, forward);
                step(server, forward, backward);
            }
        }

        private void step(TcpEndpoint end, PacketFifo in, PacketFifo out) {
            Packet packet = in.poll();
            if (packet != null) {
                if (packet.ecn.isCapable() && random.chance(0.002)) {
                    packet.ecn = Ecn.CE;
                }
                if (!random.chance(0.002)) {
                    end.receive(packet, nowNanos);
                }
                pool.release(packet);
            }
            end.onDeadline(nowNanos);
            for (packet = pool.acquire(); end.pollTransmit(packet, nowNanos); packet = pool.acquire()) {
                out.add(packet);
            }
            pool.release(packet);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"reno", "cubic", "dctcp", "prague"})
    void sendingAndRepairingAllocateNothing(String control) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Loop loop = new Loop(control);
        long leastBytes = Long.MAX_VALUE;
        // A ring may still grow, or a class be loaded, in any one stretch.
        for (int stretch = 0; stretch < 10; stretch++) {
            long repaired = loop.client.retransmissions();
            long before = threads.getCurrentThreadAllocatedBytes();
            loop.run(30_000);
            long bytes = threads.getCurrentThreadAllocatedBytes() - before;
            leastBytes = loop.client.retransmissions() > repaired ? Math.min(leastBytes, bytes) : leastBytes;
        }
        assertThat(leastBytes).isZero();
    }
}
