package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Header prediction may change only the speed. The flag URG, which TCP here otherwise ignores, turns it off. */
class PredictionTest {
    private static final int URG = 0x20;
    private static final int MAX_PACKETS = 6000;
    private static final List<String> CONTROLS =
            List.of("reno", "reno pacing=on", "cubic", "dctcp", "prague", "prague-linux");
    private static final List<FeedbackScheme> OTHER_SCHEMES =
            List.of(FeedbackScheme.NONE, FeedbackScheme.RFC3168, FeedbackScheme.RE_ECN);

    @Example
    void bothEndsOfACalmUploadPredictUnlessSegmentsAreUrgent() {
        Wire plain = Wire.upload(1, CongestionControlType.parse("cubic"), 0);
        plain.runFor(1000);
        assertThat(plain.client).extracting("prediction").isInstanceOf(PredictedAcks.class);
        assertThat(plain.server).extracting("prediction").isInstanceOf(PredictedData.class);

        Wire urgent = Wire.upload(1, CongestionControlType.parse("cubic"), 0);
        urgent.forward = urgent.backward = packet -> {
            packet.tcp.flags |= URG;
            return true;
        };
        urgent.runFor(1000);
        assertThat(urgent.client).extracting("prediction").isNull();
        assertThat(urgent.server).extracting("prediction").isNull();
    }

    @Property(tries = 150, seed = "1990", shrinking = ShrinkingMode.OFF)
    void theSamePacketsLeaveAtTheSameTimesWithAndWithoutIt(@ForAll long seed) {
        assertThat(new Run(seed, 0).trace()).containsExactlyElementsOf(new Run(seed, URG).trace());
    }

    /** A random connection over a random path, whose applications act now and then. */
    private static final class Run {
        private final List<String> lines = new ArrayList<>();
        private final SeededRandom random;
        private final Wire path;
        private final boolean payload;
        private final byte[] chunk = new byte[200_000];

        Run(long seed, int addedFlag) {
            random = new SeededRandom(seed).derive("case", 0);
            new Random(seed).nextBytes(chunk);
            payload = random.chance(0.3);
            FeedbackScheme scheme = random.chance(0.5)
                    ? FeedbackScheme.ACCECN
                    : OTHER_SCHEMES.get((int) random.below(OTHER_SCHEMES.size()));
            path = new Wire(seed, config(scheme), control(), config(scheme), control());
            path.loss = rarely(0.02);
            path.duplication = rarely(0.02);
            path.reordering = rarely(0.02);
            path.oneWayNanos = 100_000L << random.below(10);
            path.serviceNanos = 10_000L << random.below(8);
            double forwardMarks = rarely(0.3);
            double backwardMarks = random.chance(0.5) ? 0 : rarely(0.3);
            long stripped = random.chance(0.3) ? random.below(4) : 0;
            path.forward = packet -> {
                packet.tcp.sackPermitted &= (stripped & 1) == 0;
                packet.tcp.hasTimestamp &= (stripped & 2) == 0;
                return see(packet, addedFlag) && path.mark(packet, forwardMarks);
            };
            path.backward = packet -> see(packet, addedFlag) && path.mark(packet, backwardMarks);
        }

        List<String> trace() {
            boolean twoWay = random.chance(0.3);
            for (int turn = 0; turn < 30 && lines.size() < MAX_PACKETS; turn++) {
                act(path.client, 0.7);
                act(path.server, twoWay ? 0.2 : 0);
                path.runUntil(() -> lines.size() >= MAX_PACKETS, 1L << random.below(10));
            }
            path.client.closeNow();
            path.server.closeNow();
            path.runFor(2000);
            assertThat(lines).isNotEmpty();
            return lines;
        }

        private void act(TcpEndpoint end, double sendChance) {
            if (random.chance(sendChance)) {
                int bytes = 1 + (int) random.below(chunk.length);
                if (payload) {
                    lines.add("wrote " + end.write(chunk, 0, bytes));
                } else {
                    end.offer((long) bytes << random.below(5));
                }
            }
            if (payload && random.chance(0.8)) {
                lines.add("read " + end.read(new byte[chunk.length], 0, chunk.length));
            }
            lines.add(List.of(
                            end.state(),
                            end.receivedBytes(),
                            end.acknowledgedBytes(),
                            end.marksFedBack(),
                            end.smoothedRttNanos(),
                            end.nextDeadlineNanos(),
                            end.ecnFault())
                    .toString());
        }

        private boolean see(Packet packet, int addedFlag) {
            TcpHeader tcp = packet.tcp;
            List<Object> fields = new ArrayList<>(List.of(
                    path.nowNanos,
                    packet.ecn,
                    packet.reFlag,
                    packet.ipBytes,
                    packet.payloadBytes,
                    tcp.flags,
                    tcp.sequence,
                    tcp.acknowledgment,
                    tcp.window,
                    tcp.timestamp,
                    tcp.timestampEcho,
                    tcp.accEcnKind,
                    tcp.ect0Bytes,
                    tcp.ceBytes,
                    tcp.ect1Bytes,
                    payload ? Arrays.hashCode(packet.payload()) : 0));
            for (int block = 0; block < tcp.sackBlocks(); block++) {
                fields.add(tcp.sackStart(block) + "-" + tcp.sackEnd(block));
            }
            tcp.flags |= addedFlag;
            return lines.add(fields.toString());
        }

        private double rarely(double most) {
            return random.chance(0.5) ? 0 : most * random.nextDouble() * random.nextDouble();
        }

        private TcpConfig config(FeedbackScheme scheme) {
            long capBitsPerSecond = random.chance(0.15) ? 1_000_000L << random.below(6) : 0;
            return new TcpConfig(
                    1500, scheme, 0, 8192 << random.below(9), payload, capBitsPerSecond, 15, rarely(1) > 0.5 ? 0.5 : 0);
        }

        private CongestionControl control() {
            return CongestionControlType.parse(CONTROLS.get((int) random.below(CONTROLS.size())));
        }
    }
}
