package dev.lowtide.cli;

import dev.lowtide.capture.file.CaptureReader;
import dev.lowtide.config.TextFile;
import dev.lowtide.param.BadInputException;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.DoubleConsumer;

/** A capture named on the command line. It reports how much has been read, and ends early on Ctrl-C. */
final class CaptureInput extends InputStream {
    private final String name;
    private final Interruption interruption;
    private final DoubleConsumer progress;
    private final InputStream in;

    /** 0 for a pipe. */
    private final long sizeBytes;

    private long readBytes;

    CaptureInput(String name, Interruption interruption, DoubleConsumer progress) {
        this.name = name;
        this.interruption = interruption;
        this.progress = progress;
        Path file = Path.of(name);
        try {
            if (!name.equals("-") && Files.isDirectory(file)) {
                throw new IOException();
            }
            sizeBytes = name.equals("-") ? 0 : Files.size(file);
            in = name.equals("-") ? new FileInputStream(FileDescriptor.in) : Files.newInputStream(file);
        } catch (IOException e) {
            throw new BadInputException(name + ": " + TextFile.describe(file, e) + "; give a pcap or pcapng file");
        }
    }

    static String title(String name) {
        return name.equals("-") ? "standard input" : name;
    }

    CaptureReader reader() throws IOException {
        return CaptureReader.open(this, title(name));
    }

    @Override
    public int read() throws IOException {
        return in.read();
    }

    @Override
    public int read(byte[] target, int at, int length) throws IOException {
        int count = interruption.isRequested() ? -1 : in.read(target, at, length);
        readBytes += Math.max(0, count);
        if (sizeBytes > 0) {
            progress.accept(Math.min(1, (double) readBytes / sizeBytes));
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        if (!name.equals("-")) {
            in.close();
        }
    }
}
