package dev.lowtide.live.shell;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The network settings of the calling thread's namespace. */
public final class Sysctl {
    private static final Path ROOT = Path.of("/proc/sys/net");

    private Sysctl() {}

    /** Empty if the kernel has no such setting. */
    static Optional<String> get(String name) {
        try (Stream<String> lines = Files.lines(ROOT.resolve(name))) {
            return lines.findFirst();
        } catch (IOException | UncheckedIOException absent) {
            return Optional.empty();
        }
    }

    static boolean is(String name, String value) {
        return get(name).equals(Optional.of(value));
    }

    /** Returns whether the setting now has the value; in a container it may be read-only. */
    public static boolean set(String name, String value) {
        try {
            if (!is(name, value)) {
                Files.writeString(ROOT.resolve(name), value, java.nio.file.StandardOpenOption.WRITE);
            }
            return true;
        } catch (IOException refused) {
            return false;
        }
    }

    /** The names of the namespace's interfaces. */
    static List<String> interfaces() {
        try (Stream<Path> folders = Files.list(ROOT.resolve("ipv4/conf"))) {
            return folders.map(folder -> String.valueOf(folder.getFileName()))
                    .filter(name -> !name.equals("all") && !name.equals("default"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
