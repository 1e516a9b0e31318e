package dev.lowtide.capture.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class PcapWriterTest {
    @Test
    void aFrameKeepsItsTimeAndLengthWhenTheSnapshotCutsIt() throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (PcapWriter writer = new PcapWriter(file, PcapWriter.Link.RAW_IP, 4)) {
            writer.write(1_700_000_000_123_456_789L, ByteBuffer.wrap(new byte[] {9, 1, 2, 3, 4, 5, 6}), 1, 6);
        }
        CaptureReader reader = CaptureReader.open(new ByteArrayInputStream(file.toByteArray()), "test");
        Frame frame = new Frame();
        assertThat(reader.next(frame)).isTrue();
        assertThat(frame.timeNanos).isEqualTo(1_700_000_000_123_456_789L);
        assertThat(frame.wireBytes).isEqualTo(6);
        assertThat(frame.end - frame.at).isEqualTo(4);
        assertThat(frame.bytes.getInt(frame.at)).isEqualTo(0x01020304);
        assertThat(reader.next(frame)).isFalse();
        assertThat(reader.isCutOff()).isFalse();
    }
}
