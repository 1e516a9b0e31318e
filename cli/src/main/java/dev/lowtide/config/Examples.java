package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The built-in scenarios: files among the resources, in the order of their index. Each opens with its question. */
public final class Examples {
    private static final String FOLDER = "/dev/lowtide/examples/";

    private Examples() {}

    public static List<String> names() {
        return resource("index.txt").lines().filter(line -> !line.isBlank()).toList();
    }

    /** The example's file, comments and all. */
    public static String text(String name) {
        return resource(find(name).orElseThrow(() -> BadInputException.unknown("example", name, names())) + ".toml");
    }

    /** The question that it answers: its first line. */
    public static String question(String name) {
        return text(name).lines().findFirst().orElse("#").substring(1).strip();
    }

    public static boolean isSweep(String name) {
        return text(name).lines().anyMatch(line -> line.startsWith("[sweep]"));
    }

    /** The example of that name, whatever its letter case, and with underscores as hyphens. */
    static Optional<String> find(String name) {
        return names().stream()
                .filter(known -> Table.normal(known).equals(Table.normal(name)))
                .findFirst();
    }

    private static String resource(String file) {
        try (InputStream in = Objects.requireNonNull(Examples.class.getResourceAsStream(FOLDER + file), file)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
