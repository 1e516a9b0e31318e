package dev.lowtide.live.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OddFramesTest {
    private static final String ROOMY = "rate=10Gbit aqm=pfifo";

    private static byte[] ethernet(int type, byte[] payload, int... tags) {
        ByteBuffer frame =
                ByteBuffer.allocate(14 + 4 * tags.length + payload.length).position(12);
        Arrays.stream(tags).forEach(tag -> frame.putInt(tag << 16 | 7));
        return frame.putShort((short) type).put(payload).array();
    }

    private static byte[] offloaded(int type, int segmentBytes, int checksumStart, int checksumOffset) {
        return ByteBuffer.allocate(Frame.START)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 1)
                .put((byte) type)
                .putShort((short) 0)
                .putShort((short) segmentBytes)
                .putShort((short) checksumStart)
                .putShort((short) checksumOffset)
                .array();
    }

    @Test
    void eachKindIsForwardedUnchangedAndCounted() {
        byte[] fragment = Wire.packet(Wire.UDP4, Ecn.NOT_ECT, 0, 100);
        fragment[7] = 10;
        List<byte[]> frames = List.of(
                ethernet(0x0806, new byte[28]),
                ethernet(0x0800, Arrays.copyOf(Wire.packet(Wire.TCP4, Ecn.ECT0, 0, 100), 30)),
                ethernet(0x86dd, new byte[3]),
                ethernet(0x0800, fragment),
                ethernet(0x86dd, Wire.packet(Wire.TCP6, Ecn.ECT0, 0, 8900)));
        try (Wire wire = new Wire("", ROOMY, true, false)) {
            frames.forEach(wire::send);
            assertThat(wire.finish().self().incidents())
                    .contains(
                            entry(Incident.NOT_IP, 1L),
                            entry(Incident.MALFORMED, 2L),
                            entry(Incident.FRAGMENT, 1L),
                            entry(Incident.OVERSIZED, 1L));
            assertThat(wire.frames()).containsExactlyElementsOf(frames);
        }
    }

    @Test
    void aPacketBehindTwoVlanTagsIsMarked() {
        try (Wire wire = new Wire("", ROOMY + " mark=100%", true, false)) {
            wire.send(ethernet(0x0800, Wire.packet(Wire.UDP4, Ecn.ECT1, 0, 100), 0x88a8, 0x8100));
            wire.finish();
            assertThat(wire.frames())
                    .containsExactly(ethernet(0x0800, Wire.packet(Wire.UDP4, Ecn.CE, 0, 100), 0x88a8, 0x8100));
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 1, 16", "6, 4, 16", "17, 5, 6"})
    void anOffloadedPacketBecomesThePacketsThatAWireWouldCarry(int kind, int type, int checksumOffset) {
        FlowKey flow = kind == 4 ? Wire.TCP4 : kind == 6 ? Wire.TCP6 : Wire.UDP4;
        byte[] whole = Wire.packet(flow, Ecn.ECT0, 5, 3500);
        try (Wire wire = new Wire("", ROOMY)) {
            wire.send(offloaded(type, 1000, Wire.transportAt(whole), checksumOffset), whole);
            wire.finish();
            assertThat(wire.frames()).hasSize(4).allMatch(Wire::checksumsHold);
            for (int i = 0; i < 4; i++) {
                byte[] expected = Wire.packet(flow, Ecn.ECT0, 5 + 1000 * i, i < 3 ? 1000 : 500);
                assertThat(wire.frames().get(i))
                        .hasSameSizeAs(expected)
                        .endsWith(Arrays.copyOfRange(expected, Wire.transportAt(expected), expected.length));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"0%, 1, 1", "30%, 5, 40"})
    void segmentsThatAreDueTogetherAreJoinedUnlessAMarkSetsThemApart(String mark, int fewestWrites, int mostWrites) {
        byte[] whole = Wire.packet(Wire.TCP4, Ecn.ECT0, 0, 40_000);
        try (Wire wire = new Wire("", ROOMY + " mark=" + mark, false, true)) {
            wire.send(offloaded(Offload.TCP_V4, 1000, 20, 16), whole);
            wire.nowNanos = 100 * Wire.MS;
            long marked = wire.finish().run().flows().getFirst().marked();
            assertThat(wire.out).hasSizeBetween(fewestWrites, mostWrites);
            ByteArrayOutputStream payload = new ByteArrayOutputStream();
            long markedBytes = 0;
            for (byte[] frame : wire.frames()) {
                payload.write(frame, 40, frame.length - 40);
                markedBytes += Wire.ecn(frame) == Ecn.CE ? frame.length - 40 : 0;
            }
            assertThat(payload.toByteArray()).isEqualTo(Arrays.copyOfRange(whole, 40, whole.length));
            assertThat(markedBytes).isEqualTo(marked * 1000);
        }
    }

    @Test
    void anOffloadThatCannotBeSplitIsCountedWithItsRemedy() {
        try (Wire wire = new Wire("", ROOMY)) {
            wire.send(offloaded(Offload.TCP_V4, 1000, 70, 16), Wire.packet(Wire.UDP4, Ecn.ECT0, 0, 5000));
            assertThat(wire.finish().run().findings())
                    .anyMatch(finding -> finding.message().contains("ethtool -K"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "false, l4s, aqm='dualpi2 protect on' mark=50% ack_thinning=1ms",
        "true, l4s, aqm=fq_codel bleach=true",
        "true, re-ecn, aqm='red ecn' mark=50% policer=on dropper=on"
    })
    void noDamageStopsItOrLeaksAFrame(boolean ethernet, String domain, String link) {
        SplittableRandom random = new SplittableRandom(1);
        try (Wire wire = new Wire("domain=" + domain, "rate=10Gbit " + link, ethernet, true)) {
            wire.keeps = false;
            for (int i = 0; i < 20_000; i++) {
                FlowKey flow = List.of(Wire.TCP4, Wire.TCP6, Wire.UDP4).get(i % 3);
                byte[] frame = Wire.packet(flow, Ecn.ofBits(i), i, random.nextInt(i % 50 == 0 ? 65_000 : 200));
                int transportAt = Wire.transportAt(frame) + (ethernet ? 14 : 0);
                frame = ethernet ? ethernet(flow.source().isIpv4() ? 0x0800 : 0x86dd, frame) : frame;
                for (int hits = random.nextInt(4); hits > 0; hits--) {
                    frame[random.nextInt(Math.min(frame.length, 80))] =
                            (byte) random.nextInt(random.nextBoolean() ? 256 : 62);
                }
                byte[] header = random.nextBoolean()
                        ? new byte[Frame.START]
                        : offloaded(
                                random.nextInt(6),
                                random.nextInt(1500),
                                random.nextBoolean() ? transportAt : random.nextInt(65_536),
                                random.nextInt(20));
                wire.send(header, i % 5 == 0 ? Arrays.copyOf(frame, random.nextInt(frame.length + 30)) : frame);
                wire.pass(20_000);
            }
            SelfCheck self = wire.finish().self();
            assertThat(self.packets()).isGreaterThan(5000);
            assertThat(self.incidents().get(Incident.MALFORMED)).isGreaterThan(1000);
        }
    }
}
