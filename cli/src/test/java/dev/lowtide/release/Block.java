package dev.lowtide.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A fenced block of a Markdown page, as CONTRIBUTING.md describes them.
 *
 * @param file the name that the line before it ends in, or empty
 */
record Block(int line, String language, String file, String text) {
    private static final Pattern FENCED = Pattern.compile(
            "(?:`([\\w/.-]+\\.\\w+)`:\\n+)?^( *)```(\\S*)\\n(.*?)^ *```$", Pattern.MULTILINE | Pattern.DOTALL);

    static List<Block> of(String page) throws IOException {
        return parse(Files.readString(Bash.ROOT.resolve(page)));
    }

    static List<Block> parse(String markdown) {
        return FENCED.matcher(markdown)
                .results()
                .map(match -> of(markdown, match))
                .toList();
    }

    private static Block of(String markdown, MatchResult match) {
        String language = match.group(3);
        boolean isFile = match.group(1) != null && !Set.of("sh", "console").contains(language);
        return new Block(
                (int) markdown.substring(0, match.start(4)).lines().count(),
                language,
                isFile ? match.group(1) : "",
                match.group(4).indent(-match.group(2).length()));
    }

    /** Writes the file or runs the commands, and returns what they print. Only Maven's blocks have a network. */
    String perform(Bash bash) throws IOException {
        if (!file.isEmpty()) {
            Path path = bash.folder().resolve(file);
            Files.createDirectories(path.getParent());
            Files.writeString(path, text);
        }
        if (!language.equals("sh")) {
            return "";
        }
        return text.startsWith("mvn ") ? bash.output(text) : bash.isolatedOutput(text);
    }
}
