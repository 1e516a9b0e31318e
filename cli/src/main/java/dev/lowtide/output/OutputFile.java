package dev.lowtide.output;

import dev.lowtide.param.BadInputException;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;

/**
 * A file that a command will write. It is checked before the work starts, and appears whole or not at all. Devices,
 * pipes and open descriptors cannot be replaced, so they are written directly.
 */
public final class OutputFile {
    /** A glob for the files that are still being written, or whose writer was killed. */
    public static final String DRAFTS = ".lowtide-*.tmp";

    private static final Path STANDARD_OUTPUT = Path.of("/dev/stdout");
    private static final Path DISCARD = Path.of("/dev/null");
    private static final int MAX_LINKS = 40;

    /** What goes into a text file. */
    @FunctionalInterface
    public interface Text {
        void writeTo(Writer out) throws IOException;
    }

    private final String name;
    private final Path target;
    private final boolean standardOutput;
    private final boolean direct;

    private OutputFile(String name, Path target) {
        this.name = name;
        this.target = target;
        standardOutput =
                isSame(target, STANDARD_OUTPUT) && (target.equals(STANDARD_OUTPUT) || !isSame(target, DISCARD));
        direct = standardOutput || isDescriptor(target) || (Files.exists(target) && !Files.isRegularFile(target));
    }

    /** Refuses a path that cannot be written, and changes nothing. {@code -} is standard output. */
    public static OutputFile checked(String flag, Path path) {
        String name = flag + " " + path;
        if (path.toString().isEmpty()) {
            throw new BadInputException("the file name is empty").at(flag);
        }
        if (path.toString().equals("-") || path.equals(STANDARD_OUTPUT)) {
            return new OutputFile(name, STANDARD_OUTPUT);
        }
        try {
            OutputFile file = new OutputFile(name, followLinks(path.toAbsolutePath()));
            file.probe();
            return file;
        } catch (IOException e) {
            throw new BadInputException("cannot write there: " + reason(e) + "; choose another path").at(name);
        }
    }

    public boolean isStandardOutput() {
        return standardOutput;
    }

    /** Writes it in UTF-8. If that fails, a file that was there stays as it was. */
    public void write(Text text) {
        write(text, Draft::commit);
    }

    /** The same, but a file that is there stays, even one that another process puts there meanwhile. */
    public void writeIfAbsent(Text text) {
        write(text, Draft::commitIfAbsent);
    }

    private void write(Text text, Consumer<Draft> commit) {
        try (Draft draft = open()) {
            Writer out = new BufferedWriter(new OutputStreamWriter(draft.stream(), StandardCharsets.UTF_8));
            text.writeTo(out);
            out.flush();
            commit.accept(draft);
        } catch (IOException e) {
            throw failure(e);
        } catch (JacksonException e) {
            if (e.getCause() instanceof IOException cause) {
                throw failure(cause);
            }
            throw e;
        }
    }

    /** Starts a file that is written bit by bit, such as a capture. */
    public Draft open() {
        try {
            if (standardOutput) {
                return new Draft(new FileOutputStream(FileDescriptor.out), null);
            }
            if (direct) {
                return new Draft(Files.newOutputStream(target, StandardOpenOption.APPEND), null);
            }
            Path temporary = createTemporary();
            return new Draft(Files.newOutputStream(temporary), temporary);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** The complaint about a failed write, naming the file. */
    public UncheckedIOException failure(IOException cause) {
        return new UncheckedIOException(name + ": could not write it: " + reason(cause), cause);
    }

    /** Whether writing this would overwrite the other file, by whatever name. */
    boolean overwrites(Path other) {
        return target.equals(other) ? !isSame(target, DISCARD) : Files.isRegularFile(target) && isSame(target, other);
    }

    boolean collidesWith(OutputFile other) {
        return (standardOutput && other.standardOutput) || overwrites(other.target);
    }

    @Override
    public String toString() {
        return name;
    }

    private void probe() throws IOException {
        if (Files.isDirectory(target)) {
            throw new IOException("it is a folder, not a file");
        }
        if (!standardOutput && (direct || Files.exists(target)) && !Files.isWritable(target)) {
            throw new AccessDeniedException(name);
        }
        if (!direct) {
            Files.delete(createTemporary());
            try {
                Files.size(target);
            } catch (java.nio.file.NoSuchFileException isNew) {
                // Any other complaint, such as a name that is too long, would come again after the run.
            }
        }
    }

    /** Files.createTempFile would make a new file private, whatever the umask. */
    private Path createTemporary() throws IOException {
        Path temporary = Files.createFile(
                target.resolveSibling(DRAFTS.replace("*", UUID.randomUUID().toString())));
        if (Files.exists(target) && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
            Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        }
        return temporary;
    }

    /** A link stays a link: what it points to is replaced, or created. */
    private static Path followLinks(Path start) throws IOException {
        Path path = start;
        for (int links = 0; links < MAX_LINKS; links++) {
            Path folder = path.getParent();
            if (folder == null) {
                return path;
            }
            if (!Files.isDirectory(folder)) {
                throw new IOException("there is no folder " + folder);
            }
            path = folder.toRealPath().resolve(path.getFileName());
            if (isDescriptor(path) || !Files.isSymbolicLink(path)) {
                return path;
            }
            path = path.resolveSibling(Files.readSymbolicLink(path));
        }
        throw new IOException("its links form a loop");
    }

    private static boolean isDescriptor(Path path) {
        return path.toString().matches("(/proc/\\d+|/dev)/fd/\\d+");
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException absent) {
            return false;
        }
    }

    /** Why a write failed, without the file's name. */
    public static String reason(IOException cause) {
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (cause instanceof FileSystemException system) {
            return Objects.requireNonNullElse(system.getReason(), "its folder takes no new files");
        }
        return String.valueOf(cause.getMessage());
    }

    /** A file being written. Closing it without {@link #commit} throws it away. */
    public final class Draft implements AutoCloseable {
        private final OutputStream sink;
        private final OutputStream buffered;
        private final @Nullable Path temporary;

        private Draft(OutputStream sink, @Nullable Path temporary) {
            this.sink = sink;
            this.temporary = temporary;
            buffered = new BufferedOutputStream(sink, 1 << 16) {
                @Override
                public void close() throws IOException {
                    flush();
                }
            };
        }

        /** Buffered. Closing it only flushes it. */
        public OutputStream stream() {
            return buffered;
        }

        /** Puts the file in its place. */
        public void commit() {
            try {
                buffered.flush();
                if (temporary != null) {
                    sink.close();
                    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
                }
            } catch (IOException e) {
                throw failure(e);
            }
        }

        private void commitIfAbsent() {
            try {
                sink.close();
                Files.createLink(target, Objects.requireNonNull(temporary));
            } catch (IOException | UnsupportedOperationException takenOrNoHardLinks) {
                if (!Files.exists(target)) {
                    commit();
                }
            }
        }

        @Override
        public void close() {
            try {
                if (temporary != null) {
                    Files.deleteIfExists(temporary);
                }
                if (!standardOutput) {
                    sink.close();
                }
            } catch (IOException e) {
                throw failure(e);
            }
        }
    }
}
