package dev.lowtide.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The scripts and styles that pages carry, read from the resources. */
final class Assets {
    private Assets() {}

    /** A file beside this class, or at an absolute path. */
    static String read(String name) {
        try (InputStream in = Objects.requireNonNull(Assets.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** uPlot with the notice that its licence requires in every copy. */
    static String plotScript() {
        return "/*! uPlot\n" + read(webjar() + "LICENSE") + "*/\n" + read(webjar() + "dist/uPlot.iife.min.js");
    }

    static String plotStyle() {
        return read(webjar() + "dist/uPlot.min.css");
    }

    private static String webjar() {
        String version = read("/META-INF/maven/org.webjars.npm/uplot/pom.properties")
                .lines()
                .filter(line -> line.startsWith("version="))
                .findFirst()
                .orElseThrow()
                .substring("version=".length());
        return "/META-INF/resources/webjars/uplot/" + version + "/";
    }
}
