package dev.lowtide.cli;

import dev.lowtide.capture.file.PcapWriter;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.OutputFiles;
import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --pcap} and {@code --snaplen}, as a mixin. */
final class CaptureOutput {
    @Option(names = "--pcap", paramLabel = "FILE", description = "write every packet, warm-up included, as a capture")
    private @Nullable Path path;

    @Option(
            names = "--snaplen",
            paramLabel = "BYTES",
            description = "keep only the start of each captured packet; 128 holds all headers")
    private @Nullable Integer snapshotBytes;

    /** Starts the capture, if one was asked for. */
    @Nullable
    Capture open(OutputFiles files, boolean json, PcapWriter.Link link) {
        if (path == null) {
            if (snapshotBytes != null) {
                throw new BadInputException("--snaplen has no capture to apply to; add --pcap FILE");
            }
            return null;
        }
        int kept = snapshotBytes == null || snapshotBytes == 0 ? PcapWriter.WHOLE_PACKETS : snapshotBytes;
        if (kept < 0 || kept > PcapWriter.WHOLE_PACKETS) {
            throw new BadInputException("--snaplen: " + kept + " is out of range; give 1 to " + PcapWriter.WHOLE_PACKETS
                    + " bytes, or 0 for whole packets");
        }
        OutputFile file = files.add("--pcap", path);
        ResultOutputs.keepApart(json, files);
        return new Capture(file, link, kept);
    }

    /** A capture being written. Closing it without {@link #commit} throws it away. */
    static final class Capture implements AutoCloseable {
        private final OutputFile file;
        private final OutputFile.Draft draft;
        private final PcapWriter writer;

        private Capture(OutputFile file, PcapWriter.Link link, int snapshotBytes) {
            this.file = file;
            draft = file.open();
            writer = new PcapWriter(draft.stream(), link, snapshotBytes);
        }

        void write(long timeNanos, ByteBuffer bytes, int at, int length) {
            try {
                writer.write(timeNanos, bytes, at, length);
            } catch (IOException e) {
                throw file.failure(e);
            }
        }

        void commit() {
            try {
                writer.flush();
            } catch (IOException e) {
                throw file.failure(e);
            }
            draft.commit();
        }

        @Override
        public void close() {
            draft.close();
        }
    }
}
