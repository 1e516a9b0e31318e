package dev.lowtide.live.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.Envelope;
import dev.lowtide.udp.UdpMessage;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class FrameAssemblerTest {
    private final FrameAssembler frames = new FrameAssembler();

    private ByteBuffer add(int number, int offset, int frameBytes, int bytes, long nowNanos) {
        UdpMessage header = new UdpMessage();
        header.frameNumber = number;
        header.frameOffset = offset;
        header.frameBytes = frameBytes;
        Packet packet = new Packet();
        Arrays.fill(Envelope.address(packet, FlowKey.NONE, Ecn.ECT1, 0, bytes), (byte) (offset / 200));
        return frames.add(packet, header, nowNanos);
    }

    @Test
    void piecesJoinInOrderWhateverOrderTheyCameIn() {
        assertThat(add(1, 400, 430, 150, 0)).isNull();
        assertThat(add(1, 0, 430, 200, 0)).isNull();
        ByteBuffer frame = add(1, 200, 430, 200, 0);
        assertThat(frame.remaining()).isEqualTo(430 - 3 * 25);
        assertThat(new byte[] {frame.get(174), frame.get(175), frame.get(349), frame.get(350)})
                .containsExactly(0, 1, 1, 2);
    }

    @Test
    void overlappingOrImpossiblePiecesCompleteNothing() {
        assertThat(add(1, 0, 400, 200, 0)).isNull();
        for (int offset : new int[] {0, 100, -200, 390, 400, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
            assertThat(add(1, offset, 400, 200, 0)).isNull();
        }
        assertThat(add(1, 0, Integer.MIN_VALUE, 200, 0)).isNull();
        assertThat(add(1, 200, 400, 200, 0)).isNotNull();
    }

    @Test
    void unfinishedFramesAreForgottenByAgeAndByBulk() {
        add(1, 0, 400, 200, 0);
        assertThat(add(1, 200, 400, 200, 11_000_000_000L)).isNull();
        for (int number = 2; number < 10_000; number++) {
            add(number, 0, 16_000, 8000, 11_000_000_000L);
        }
        assertThat(add(2, 8000, 16_000, 8000, 11_000_000_000L)).isNull();
        assertThat(add(9000, 8000, 16_000, 8000, 11_000_000_000L)).isNotNull();
    }
}
